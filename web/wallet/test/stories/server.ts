// What scripts/wallet serves besides the page, and how it ends.

import { expect, test } from "vitest";
import { newSigner, node, pageErrors, server } from "../support/scene.js";

test("the page has thrown nothing", () => {
  expect(pageErrors).toEqual([]);
});

test("each page may reach only the services that it uses, and no other origin may read the inbox", async () => {
  const { Wallet, Inbox, Example, Codes, Relay } = server.urls;
  const headersOf = async (url: string) => (await fetch(url, { headers: { origin: Example } })).headers;
  const policyOf = async (url: string) => (await headersOf(url)).get("content-security-policy");
  expect(await policyOf(Wallet)).toContain(`default-src 'self'; connect-src 'self' ${Codes} ${Relay}; `);
  expect(await policyOf(Example)).toContain(`default-src 'self'; connect-src 'self' ${Relay}; `);
  expect(await policyOf(Inbox)).toBe(await policyOf(Wallet));
  expect((await headersOf(Inbox)).has("access-control-allow-origin")).toBe(false);
});

test("the faucet refuses anything but an address", async () => {
  const ask = async (body: string, type = "application/json") =>
    (await fetch(`${server.urls.Wallet}/faucet`, { method: "POST", headers: { "content-type": type }, body })).status;
  const good = JSON.stringify({ address: newSigner().address });
  const before = await node.getBlockNumber({ cacheTime: 0 });
  for (const body of ["", "null", '{"address":"0x12"}', good.padEnd(300)]) expect(await ask(body)).toBe(400);
  expect(await ask(good, "text/plain")).toBe(400);
  expect((await fetch(`${server.urls.Wallet}/faucet`)).status).toBe(405);
  expect(await node.getBlockNumber({ cacheTime: 0 })).toBe(before);
  expect(await Promise.all([ask(good), ask(good)])).toEqual([200, 200]);
});

test("Ctrl-C ends the pages, the devnet, Alto and the services", async () => {
  const answers = (url: string) => fetch(url).then(Boolean, () => false);
  const running = () => Promise.all(Object.values(server.urls).map(answers));
  expect(await running()).not.toContain(false);
  expect(await server.interrupt()).toEqual([0, null]);
  await expect.poll(running).not.toContain(true);
});
