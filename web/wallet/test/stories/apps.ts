// The page as an ERC-6662 authenticator, asked by the example app and by a rude one.

import {
  type AuthenticatorProgress,
  type Call,
  getAuthenticationInfo,
  stileAccountAbi,
  type ToRemoteAccountParameters,
  toRemoteAccount,
} from "@stile/sdk";
import { type Address, encodeFunctionData, type Hex, parseEther } from "viem";
import { beforeAll, expect, test } from "vitest";
import { inspect, openPage } from "../support/browser.js";
import { approveBy, enterCode, mailedCode, reconnect } from "../support/codes.js";
import { browser, clearStorage, fund, isCached, MARKUP, node, page, server, startAfresh } from "../support/scene.js";
import { userOf } from "../support/user.js";

const EMAIL = "grace@example.com";
const PRICE = parseEther("0.002");

const { dialog, button, press, see, choose, follow, fill, terms, approve, finish } = userOf(page);
const shop = await openPage(browser);
const customer = userOf(shop);
const { till }: { till: Address } = await (await fetch(`${server.urls.Example}/config.json`)).json();
const authenticators = () => getAuthenticationInfo({ client: node, address });
let address: Address;

beforeAll(startAfresh);

/** Resolves once the page has its mailbox at the relay. */
async function turnOnRequests(approval: () => Promise<void>) {
  await follow("Apps");
  await press("Turn on requests");
  await Promise.all([page.waitForResponse((it) => it.request().method() === "PUT" && it.ok()), approval()]);
}

/** Asks as an app that skips the bundler's estimate. It resolves to why the request was not approved. */
async function askRudely(options: Partial<ToRemoteAccountParameters>, what: Call | Hex) {
  const account = await toRemoteAccount({ ...options, client: node, address });
  const callData = typeof what === "string" ? what : await account.encodeCalls([what]);
  const gas = { callGasLimit: 1n, verificationGasLimit: 1n, preVerificationGas: 1n };
  const operation = {
    ...gas,
    callData,
    nonce: 0n,
    maxFeePerGas: 1n,
    maxPriorityFeePerGas: 1n,
    signature: "0x",
  } as const;
  return account.signUserOperation(operation).then(
    () => expect.unreachable(),
    (error: Error) => error.message,
  );
}

test("a passkey's account adds an email factor, and caches its validator in the same operation", async () => {
  await choose("A passkey, and with it", "No second factor yet");
  await fill({ "Name for your passkey": "Laptop" });
  await press("Create an account");
  address = await fund();
  await follow("Keys", "Add a second factor");
  await choose("Kind of key", "A code by email");
  await fill({ "Email address": EMAIL });
  await press("Continue");
  await enterCode(await mailedCode());
  expect(await terms()).toEqual([
    expect.stringContaining(`Add a second factor: “${EMAIL}”`),
    expect.stringContaining("Accept the code service's key"),
  ]);
  await approve();
  expect(await isCached()).toBe(true);
});

test("the example app cannot ask until the account turns on requests", async () => {
  await shop.goto(server.urls.Example);
  await customer.fill({ "Your Stile address": "0x12" });
  await customer.press("Pay");
  await customer.see("That is not an address.");
  await customer.fill({ "Your Stile address": address });
  await customer.press("Pay");
  await customer.see("has published no authenticator.");

  await follow("Apps");
  await inspect(page, "apps-off");
  await turnOnRequests(() => approveBy(mailedCode));
  await see("No app is asking for anything.");
  await inspect(page, "apps-on");
  const mailbox = expect.stringContaining(`${server.urls.Relay}/v1/mailboxes/`);
  expect(await authenticators()).toMatchObject([{ relayURI: [mailbox] }]);
});

test("a request that is declined pays nothing, and the app is told", async () => {
  await customer.press("Pay");
  await see("“Corner Coffee”");
  await inspect(page, "apps-waiting");
  await press("Review");
  await press("Decline");
  await finish();
  await customer.see(/Not paid\..*declined/);
  await see("No app is asking for anything.");
  expect(await node.getBalance({ address: till })).toBe(0n);
});

test("a request that is approved, with the passkey and a code, is sent by the app and pays it", async () => {
  await follow("Home");
  await customer.press("Pay");
  await see("An app asks for your approval.");
  await inspect(page, "home-request");
  await press("Review the request");
  expect(await terms()).toEqual([`Send 0.002 ETH to ${till}`]);
  await dialog.getByText("Unverified").waitFor();
  await inspect(page, "review-request");
  await approveBy(mailedCode);
  await customer.see("Paid, in transaction");
  await inspect(shop, "example");
  expect(await node.getBalance({ address: till })).toBe(PRICE);
  expect(await shop.evaluate(() => localStorage.length)).toBe(0);
  await shop.close();
});

test("markup in a request stays text, and one that changes settings or cannot be read can only be declined", async () => {
  const data = encodeFunctionData({ abi: stileAccountAbi, functionName: "rearmFreeze" });
  const cases = [
    [{ to: address, data }, "An app may not change this account's keys or settings"],
    [data, "This page cannot read what the request would do"],
  ] as const;
  for (const [what, objection] of cases) {
    const outcome = askRudely({ origin: `${MARKUP}” is verified “` }, what);
    await press("Review the request");
    await see(objection);
    await see(`“${MARKUP}" is verified "”`);
    await inspect(page, "review-refused");
    expect([await dialog.locator("img").count(), await button("Approve").isDisabled()]).toEqual([0, true]);
    await press("Decline");
    await finish();
    expect(await outcome).toContain("declined");
  }
});

test("a relay that does not answer is reported", async () => {
  await page.route(`${server.urls.Relay}/**`, (route) => route.abort());
  await page.reload();
  await follow("Apps");
  await see("Requests may not arrive.");
  await page.unroute(`${server.urls.Relay}/**`);
});

test("a browser that turns on requests keeps the other's entry", async () => {
  const [old] = await authenticators();
  await clearStorage();
  await press("Sign in with a passkey");
  await turnOnRequests(async () => {
    await reconnect("A code by email", EMAIL, mailedCode);
    expect(await terms()).toEqual([
      expect.stringContaining("Take requests from apps at another authenticator"),
      expect.stringContaining("Take requests from apps in this browser"),
    ]);
    await approveBy(mailedCode);
  });
  expect(await authenticators()).toEqual([old, expect.anything()]);
  await inspect(page, "apps-elsewhere");
});

test("beside another authenticator, a browser with only some of the keys gives its share", async () => {
  await page.evaluate(() => {
    for (const [slot, text] of Object.entries(localStorage)) {
      const keyring = JSON.parse(text);
      localStorage.setItem(slot, JSON.stringify({ ...keyring, keys: keyring.keys.slice(0, 1) }));
    }
  });
  await page.reload();
  const patience = new AbortController();
  const answered: number[] = [];
  const onProgress = ({ authenticator, state }: AuthenticatorProgress) =>
    state === "answered" && answered.push(authenticator);
  const outcome = askRudely({ onProgress, signal: patience.signal }, { to: till, value: 1n });
  await see("An app with no name");
  await press("Review");
  await see("another of your authenticators must approve too");
  await approve();
  await expect.poll(() => answered).toEqual([1]);
  patience.abort();
  await outcome;
});

test("the other's entry is removed, and then its own", async () => {
  const [, own] = await authenticators();
  await press("Remove");
  await reconnect("A code by email", EMAIL, mailedCode);
  await approveBy(mailedCode);
  expect(await authenticators()).toEqual([own]);
  await press("Turn off requests");
  expect(await terms()).toEqual(["Take no requests from apps"]);
  await approveBy(mailedCode);
  expect(await authenticators()).toEqual([]);
});
