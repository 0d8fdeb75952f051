// What an authenticator makes of the requests in its mailbox.

import { CompactEncrypt } from "jose";
import { concat, encodeFunctionData, type Hex, numberToHex, slice, stringToBytes } from "viem";
import { entryPoint08Address } from "viem/account-abstraction";
import { expect, onTestFinished, test } from "vitest";
import { PATIENCE } from "../../dev/chain.js";
import { decodeCalls, encodeCalls } from "../src/calls.js";
import { InvalidArgumentError, MissingApproversError, stileAccountAbi, toAuthenticationInfo } from "../src/index.js";
import { readAnswer } from "../src/remote/answer.js";
import { generateKey, publicJwkOf, seal, unseal } from "../src/remote/jwe.js";
import { awaitAnswer, postRequest } from "../src/remote/relay.js";
import { operationSubject } from "../src/subject.js";
import { newAddress, newEcdsa } from "./support/keys.js";
import {
  BLANK_OPERATION,
  listen,
  newAuthenticator,
  openDapp,
  publish,
  soloAccount,
  startTestRelay,
} from "./support/remote.js";
import { reply, serve } from "./support/stranger.js";

const relay = await startTestRelay();
const account = await soloAccount();
const { address: sender, chainId, entryPoint } = account;
const { userOp } = operationSubject(entryPoint.address, { ...BLANK_OPERATION, sender });
const clear = { entrypoint: entryPoint.address, chainId: numberToHex(chainId) };
const patience = { timeout: PATIENCE };
const [PAST, FAR_OFF] = [1, 2 ** 40];

/** Sound requests as a relay lists them, each with its id as its nonce. */
function lettersTo(key: Hex, count: number, expiresAt: number) {
  const letter = async (_: unknown, id: number) => {
    const encryptedData = await seal({ userOp: { ...userOp, nonce: numberToHex(id) } }, publicJwkOf(key));
    return { id: `${id}`, expiresAt, request: { ...clear, encryptedData } };
  };
  return Promise.all(Array.from({ length: count }, letter));
}

/** A relay that gives these listings in turn, and then keeps to the last. */
async function serveListings(...listings: object[][]) {
  const log = { listed: 0, answered: [] as unknown[] };
  const { url } = await serve((response, { method, url }) => {
    if (url?.endsWith("/answer")) log.answered.push(url.split("/").at(-2));
    reply(response, method === "GET" ? { requests: listings[log.listed++] ?? listings.at(-1) } : {});
  });
  const hasListed = (times: number) => expect.poll(() => log.listed, patience).toBeGreaterThanOrEqual(times);
  return { url, log, hasListed };
}

test("it declines each bad request with its reason, and shows none", async () => {
  const authenticator = newAuthenticator(relay);
  const { shown } = await listen(account, authenticator);
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  const line = { chainId, signal: controller.signal };
  const sealed = async (secret: object, open: object = {}, key = authenticator.key) => {
    return { ...clear, ...open, encryptedData: await seal({ userOp, ...secret }, publicJwkOf(key)) };
  };
  const changed = (changes: object) => sealed({ userOp: { ...userOp, ...changes } });
  const faults = Object.entries({
    "its userOp was not encrypted": { ...clear, userOp },
    "its encryptedData is not a JWE to this authenticator": await sealed({}, {}, generateKey()),
    "it has a field twice": await sealed({ chainId: "0x1" }),
    "userOp is missing": clear,
    "origin has more than 200 characters": await sealed({ origin: "a".repeat(201) }),
    "its replyKey is no P-256 key": await sealed({ replyKey: {} }),
    [`it is not for chain ${chainId}`]: await sealed({}, { chainId: "0x1" }),
    [`it is not for the EntryPoint ${entryPoint.address}`]: await sealed({}, { entrypoint: entryPoint08Address }),
    [`it is not for the account ${sender}`]: await changed({ sender: newAddress() }),
    "userOp must not have signature": await changed({ signature: "0x01" }),
    "userOp must not have factory": await changed({ factory: newAddress() }),
    "userOp must not have paymasterData": await changed({ paymasterData: "0x01" }),
    "userOp.callData is missing or malformed": await changed({ callData: "0x123" }),
    "userOp.maxFeePerGas is missing or malformed": await changed({ maxFeePerGas: numberToHex(2n ** 128n) }),
  });
  const [mailbox = ""] = toAuthenticationInfo(authenticator).relayURI;
  const answerTo = async (request: Record<string, unknown>) =>
    awaitAnswer(line, await postRequest(line, mailbox, request));

  // A relay takes eight requests at a time from one caller.
  for (const batch of [faults.slice(0, 7), faults.slice(7)]) {
    const answers = await Promise.all(batch.map(([, request]) => answerTo(request)));
    expect(answers).toEqual(batch.map(([fault]) => ({ declined: `The request is invalid: ${fault}.` })));
  }
  const secret = generateKey();
  const answer = await answerTo(await sealed({ replyKey: publicJwkOf(secret) }, { chainId: "0x1" }));
  expect(await readAnswer(answer, secret)).toEqual({
    declined: `The request is invalid: it is not for chain ${chainId}.`,
  });
  expect(shown).toEqual([]);
});

test.each([
  [{}, { a: 1 }],
  [{ enc: "A128GCM" }, undefined],
  [{ alg: "ECDH-ES+A256KW" }, undefined],
  [{ zip: "DEF" }, undefined],
])("a JWE whose header differs by %j opens as %j", async (changes, content) => {
  const key = generateKey();
  const header = { alg: "ECDH-ES", enc: "A256GCM", ...changes };
  const jwe = await new CompactEncrypt(stringToBytes('{"a":1}')).setProtectedHeader(header).encrypt(publicJwkOf(key));

  expect(await unseal(jwe, key)).toEqual(content);
});

test("it lists calls only for their usual encoding, and counts a paymaster's gas in the fee", async () => {
  const authenticator = newAuthenticator(relay);
  await publish(account, [toAuthenticationInfo(authenticator)]);
  const { shown } = await listen(account, authenticator);
  const { sign } = await openDapp(account);
  const to = newAddress();
  const callData = encodeFunctionData({ abi: stileAccountAbi, functionName: "execute", args: [to, 1n, "0x"] });

  await sign({ callData, paymaster: newAddress(), paymasterVerificationGasLimit: 8n, paymasterPostOpGasLimit: 16n });
  await sign({ callData: concat([callData, "0x00"]) });

  expect(shown).toMatchObject([
    { calls: [{ to, value: 1n }], maxFee: 310n },
    { calls: undefined, maxFee: 70n },
  ]);
});

test("a batch whose calls share their bytes is refused before they are copied", () => {
  const [count, length] = [500, 24_000];
  const words = [32, count, ...Array(count).fill(32 * count), 1, 0, 96, length].map((it) =>
    numberToHex(it, { size: 32 }),
  );
  const selector = slice(encodeCalls([], false), 0, 4);
  const refusal = new InvalidArgumentError("The batch's calls hold more than its calldata does.");

  expect(() => decodeCalls(concat([selector, ...words, `0x${"00".repeat(length)}`]))).toThrow(refusal);
  expect(() => decodeCalls(concat([selector, ...words.slice(0, 2)]))).toThrow(refusal);
  expect(decodeCalls(encodeCalls([], true))).toEqual([]);
});

test("approving with keys that hold no seat fails, and can be tried again", async () => {
  const authenticator = newAuthenticator(relay);
  await publish(account, [toAuthenticationInfo(authenticator)]);
  const { shown } = await listen(account, authenticator, () => undefined);
  const signing = (await openDapp(account)).sign();
  await expect.poll(() => shown, patience).toHaveLength(1);

  await expect(shown[0]?.approve([newEcdsa()])).rejects.toThrow(new MissingApproversError("a factor or a hook's key"));
  await shown[0]?.approve();

  expect(await signing).toMatch(/^0x0200\w{128}$/);
});

test("it opens its mailbox again after a relay's bad listing, and takes at most 32 requests from one", async () => {
  const { key } = newAuthenticator();
  const flood = await lettersTo(key, 40, PAST);
  const methods: unknown[] = [];
  const { url } = await serve((response, { method }) => {
    methods.push(method);
    reply(response, { requests: methods.length > 2 ? flood : [{ id: "../x" }] });
  });

  const { shown, failedRelays } = await listen(account, { key, relays: [url] }, () => undefined);

  await expect.poll(() => methods.slice(0, 5), patience).toEqual(["PUT", "GET", "PUT", "GET", "GET"]);
  expect(failedRelays).toEqual([url]);
  expect(shown).toHaveLength(32);
});

test("a relay that swaps its requests for new ones has 32 shown, and one more for each answer", async () => {
  const { key } = newAuthenticator();
  const letters = await lettersTo(key, 65, FAR_OFF);
  const [flooding, honest] = [
    await serveListings(letters.slice(0, 32), letters.slice(32, 64)),
    await serveListings([], [], letters.slice(64)),
  ];

  const { shown } = await listen(account, { key, relays: [flooding.url, honest.url] }, () => undefined);
  await Promise.all([flooding.hasListed(4), honest.hasListed(4)]);

  expect(shown).toHaveLength(33);
  expect(shown.map(({ userOperation }) => userOperation.nonce)).toContain(64n);
  await shown[0]?.decline();
  await flooding.hasListed(flooding.log.listed + 2);
  expect(shown).toHaveLength(34);
});

test("requests that have expired make room for others", async () => {
  const { key } = newAuthenticator();
  const letters = await lettersTo(key, 64, PAST);
  const { url } = await serveListings(letters.slice(0, 32), letters.slice(32));

  const { shown } = await listen(account, { key, relays: [url] }, () => undefined);

  await expect.poll(() => shown, patience).toHaveLength(64);
});

test("copies of a request do not pile up once they have expired", async () => {
  const { key } = newAuthenticator();
  const [letter] = await lettersTo(key, 1, FAR_OFF);
  const copy = (id: string, expiresAt: number) => ({ ...letter, id, expiresAt });
  const { url, log, hasListed } = await serveListings(
    [copy("first", FAR_OFF), copy("stale", PAST), copy("staler", PAST), copy("last", FAR_OFF)],
    [],
  );
  const { shown } = await listen(account, { key, relays: [url] }, () => undefined);
  await hasListed(2);

  await shown[0]?.decline();
  await hasListed(log.listed + 2);

  expect(log.answered.sort()).toEqual(["first", "last"]);
});
