import { expect, test } from "vitest";
import { parseConfig } from "../src/chain/config.js";

const ADDRESS = `0x${"11".repeat(20)}`;
const PLAIN = { chainId: 1, chainName: "A", rpcUrl: "/rpc", bundlerUrl: "/bundler", deployment: { factory: ADDRESS } };

const parseWith = (fields: object) => parseConfig(JSON.stringify({ ...PLAIN, ...fields }));

test("the services are optional", () => {
  const services = { codes: { url: "/codes", provider: ADDRESS }, relayUrl: "/relay" };
  expect([parseWith({}), parseWith(services)]).toEqual([PLAIN, { ...PLAIN, ...services }]);
});

test("a field that is missing or malformed is named, also the provider of a code service", () => {
  const faults = {
    chainId: { chainId: "1" },
    chainName: { chainName: "Caf\ufffd" },
    deployment: { deployment: undefined },
    "codes.url": { codes: "/codes" },
    "codes.provider": { codes: { url: "/codes" } },
    relayUrl: { relayUrl: ["/relay"] },
  };
  for (const [name, fields] of Object.entries(faults)) {
    expect(() => parseWith(fields)).toThrow(`In the page's config.json, ${name} is missing or malformed.`);
  }
  expect(() => parseConfig("<!doctype html>")).toThrow("The page's config.json is not JSON in UTF-8");
});
