// The Rust client is held to the same cases.

import {
  concat,
  createClient,
  custom,
  encodeAbiParameters,
  type Hex,
  stringToBytes,
  stringToHex,
  toFunctionSelector,
} from "viem";
import { describe, expect, test } from "vitest";
import { InvalidArgumentError, toAuthenticationInfo, UnsafeUrlError } from "../src/index.js";
import { mailboxesOf } from "../src/remote/authenticator.js";
import { InvalidAuthenticationRequestError, InvalidSchemaError } from "../src/remote/errors.js";
import { checkRequest, parseSchema } from "../src/remote/schema.js";
import { readDataUri } from "../src/remote/schema-uri.js";
import { readWeb3Uri } from "../src/remote/web3-uri.js";
import { checkUrl, isGlobalAddress } from "../src/untrusted/url.js";
import { isObject } from "../src/untrusted/values.js";
import cases from "./remote-cases.json" with { type: "json" };

const [ARBITRUM, DEV_CHAIN] = [42161, 412346];
const parse = (schema: unknown) => parseSchema(stringToBytes(JSON.stringify(schema)));

describe("schemas", () => {
  test.each(cases.schemas)("$name", ({ schema, accepts, refuses }) => {
    const parsed = parse(schema);
    for (const request of accepts) expect(() => checkRequest(parsed, request)).not.toThrow();
    for (const request of refuses)
      expect(() => checkRequest(parsed, request)).toThrow(InvalidAuthenticationRequestError);
  });

  test.each(cases.refusedSchemas)("case %# is refused as $error", ({ schema, error, keyword }) => {
    const faults: Record<string, string> = {
      unsupported: `"${keyword}" is not supported there`,
      malformed: `its "${keyword}" is missing or malformed`,
      unreadable: isObject(schema) ? "it has over 16 levels" : "it is not a JSON object in UTF-8",
    };
    expect(() => parse(schema)).toThrow(new InvalidSchemaError(String(faults[error])));
  });

  test("one of 16 KiB is read, and one a byte longer is not", () => {
    const ofSize = (size: number) => ({ title: "x".repeat(size - '{"title":""}'.length) });
    expect(parse(ofSize(16_384)).fields).toEqual([]);
    expect(() => parse(ofSize(16_385))).toThrow(new InvalidSchemaError("it has over 16384 bytes"));
  });

  test("a refusal names the field at fault", () => {
    const schema = parse({ properties: { a: { items: { required: ["b"] } } } });
    const refusal = new InvalidAuthenticationRequestError("a[1].b is missing");
    expect(() => checkRequest(schema, { a: [{ b: 1 }, {}] })).toThrow(refusal);
  });
});

describe("addresses and URLs", () => {
  const verdictOn = (url: string, chainId: number) => {
    try {
      return checkUrl(url, chainId) && "ok";
    } catch (error) {
      return error instanceof UnsafeUrlError ? error.fault : error;
    }
  };

  test("only ordinary public addresses are global", () => {
    const { global, notGlobal } = cases.addresses;
    expect([...global, ...notGlobal].filter(isGlobalAddress)).toEqual(global);
  });

  test.each(cases.urls)("$url is $verdict, and $onDevChain on a dev chain", ({ url, verdict, onDevChain }) => {
    expect([verdictOn(url, ARBITRUM), verdictOn(url, DEV_CHAIN)]).toEqual([verdict, onDevChain]);
  });

  test("a URL has at most 2,048 characters", () => {
    const ofLength = (length: number) => "https://relay.example/".padEnd(length, "a");
    expect([2048, 2049].map((length) => verdictOn(ofLength(length), ARBITRUM))).toEqual(["ok", "malformed"]);
  });

  test.each(cases.dataUris)("$uri holds $text", ({ uri, text }) => {
    if (text === null) expect(() => readDataUri(uri)).toThrow(InvalidSchemaError);
    else expect(readDataUri(uri)).toEqual(stringToBytes(text));
  });
});

describe("web3: URIs", () => {
  const { chainId, contract, calls, refused } = cases.web3;

  /** Reads from a contract whose file is the calldata that it was asked with. */
  async function calldataOf(uri: string, mode: string) {
    const request = async ({ params: [{ to, data }] }: { params: [{ to: Hex; data: Hex }] }) => {
      expect(to).toBe(contract);
      if (data === toFunctionSelector("resolveMode()")) return stringToHex(mode, { size: 32 });
      return encodeAbiParameters([{ type: "string" }], [data]);
    };
    return new TextDecoder().decode(await readWeb3Uri(createClient({ transport: custom({ request }) }), chainId, uri));
  }

  test.each(calls)("$uri calls $signature", async ({ uri, manual, signature, arguments: encoded }) => {
    expect(await calldataOf(uri, "manual")).toBe(stringToHex(manual));
    for (const mode of ["auto", ""]) {
      if (signature === null) await expect(calldataOf(uri, mode)).rejects.toThrow(InvalidSchemaError);
      else
        expect(await calldataOf(uri, mode)).toBe(
          concat([signature ? toFunctionSelector(signature) : "0x", encoded as Hex]),
        );
    }
  });

  test.each(refused)("%s is refused", async (uri) => {
    await expect(calldataOf(uri, "auto")).rejects.toThrow(InvalidSchemaError);
  });

  test("an unknown mode is refused", async () => {
    const refusal = new InvalidSchemaError("its contract's mode is unknown");
    await expect(calldataOf(`web3://${contract}:${chainId}`, "5219")).rejects.toThrow(refusal);
  });
});

describe("an authenticator", () => {
  const { jwk, mailboxes } = cases.authenticator;
  const authenticator = { key: cases.authenticator.key as Hex, relays: mailboxes.map(({ relay }) => relay) };

  test("derives its public key, tokens and mailboxes from its key", () => {
    const { relayURI, schema } = toAuthenticationInfo(authenticator);
    expect(JSON.parse(schema).$e2eeKey).toEqual(jwk);
    expect(relayURI).toEqual(mailboxes.map(({ mailbox }) => mailbox));
    expect(mailboxesOf(authenticator).map(({ readToken }) => readToken)).toEqual(mailboxes.map(({ token }) => token));
  });

  test.each([
    [{ key: "0x12" }, new InvalidArgumentError("An authenticator's key is a P-256 private key, as 32 bytes in hex.")],
    [{ relays: [] }, new InvalidArgumentError("An authenticator has 1 to 8 relays, not 0.")],
    [
      { relays: Array(9).fill("https://relay.example") },
      new InvalidArgumentError("An authenticator has 1 to 8 relays, not 9."),
    ],
    [{ relays: ["https://relay.example/?a"] }, new UnsafeUrlError("malformed")],
  ] as const)("cannot have %j", (fault, refusal) => {
    expect(() => toAuthenticationInfo({ ...authenticator, ...fault })).toThrow(refusal);
  });
});
