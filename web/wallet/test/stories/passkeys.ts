// An account with two passkeys: payments, sessions, a freeze and a veto.

import { getSessions, Role, toEcdsaApprover, toSessionAccount } from "@stile/sdk";
import { type Address, createClient, http, parseEther, zeroHash } from "viem";
import { createBundlerClient } from "viem/account-abstraction";
import { afterAll, beforeAll, expect, test } from "vitest";
import { inspect } from "../support/browser.js";
import {
  config,
  devices,
  expectToPay,
  fingerprint,
  keysOnChain,
  newSigner,
  node,
  noteAddress,
  page,
  proposeReplacing,
  recoveryStatus,
  reviewPayment,
  server,
} from "../support/scene.js";
import { userOf } from "../support/user.js";

const { dialog, button, press, see, choose, follow, fill, terms, approve } = userOf(page);
let address: Address;

beforeAll(async () => {
  const { codes: _codes, relayUrl: _relayUrl, ...json } = config;
  await page.route("**/config.json", (route) => route.fulfill({ json }));
});
afterAll(() => page.unroute("**/config.json"));

test("a node that does not answer is reported, and can be tried again", async () => {
  await devices.add("laptop", { isSynced: true });
  await page.route("**/rpc", (route) => route.abort());
  await page.goto(server.urls.Wallet);
  await see("The network does not answer.");
  await inspect(page, "offline");
  await page.unroute("**/rpc");
  await press("Try again");
  await see("A wallet with no seed phrase.");
  await inspect(page, "welcome");
});

test("a passkey makes an account, by keyboard alone, and the faucet funds it", async () => {
  await page.keyboard.press("Tab");
  await page.keyboard.type("Laptop\n");
  await see("Nothing yet.");
  await inspect(page, "home-empty");
  expect(await page.getByRole("navigation").getByRole("link").allInnerTexts()).not.toContain("Apps");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  address = await noteAddress();
  await press("Get 1 test ETH");
  await see("The account holds 1 ETH.");
  await inspect(page, "receive");
  expect(await node.getBalance({ address })).toBe(parseEther("1"));
  expect(await node.getCode({ address })).toBeUndefined();
});

test("a payment that cannot be made is refused before any key is asked", async () => {
  await reviewPayment("5");
  await see("The account does not hold that much.");
  await inspect(page, "send");
  await fill({ Amount: "1" });
  await press("Review");
  await see("too little ETH");
  expect(await button("Approve").isDisabled()).toBe(true);
  await page.keyboard.press("Escape");
  await dialog.waitFor({ state: "detached" });
});

test("a second factor must be on another device, and adding it deploys the account", async () => {
  await follow("Keys");
  await inspect(page, "keys-one");
  await follow("Add a second factor");
  await fill({ "Name of the new key": "Security key" });
  await press("Continue");
  await see("This authenticator already holds one of these passkeys.");
  await inspect(page, "add-key");

  await devices.add("security key");
  await press("Continue");
  expect(await terms()).toEqual([`Add a second factor: “Security key” (${await fingerprint("security key")})`]);
  await inspect(page, "review-key");
  await approve();
  await see("needs 1 main key and 1 second factor");
  expect(await keysOnChain(Role.first)).toEqual([await devices.publicKey("laptop")]);
  expect(await keysOnChain(Role.second)).toEqual([await devices.publicKey("security key")]);
});

test("a payment goes through Alto once both devices approve, and not before", async () => {
  const payee = await reviewPayment("0.25");
  await terms();
  await inspect(page, "review-payment");
  devices.verifiesUser = false;
  await expect(approve()).rejects.toThrow("The passkey prompt was cancelled");
  expect(await node.getBalance({ address: payee })).toBe(0n);
  devices.verifiesUser = true;
  await expectToPay(payee, "0.25", ["laptop", "security key"]);
  await see("−0.25 ETH");
});

test("a session key pays its payee until it is revoked", async () => {
  const [app, payee] = [newSigner(), newSigner().address];
  await follow("Sessions");
  await inspect(page, "sessions-empty");
  await follow("Grant a session");
  await fill({ "The app's key": app.address, Payee: payee, "ETH per day": "0.05" });
  await inspect(page, "grant");
  await press("Review");
  expect(await terms()).toEqual([
    expect.stringContaining(`Let ${app.address} act alone until `),
    `It can pay ${payee}`,
    "It can spend 0.05 ETH every day",
    "It can use 0.005 ETH for fees",
  ]);
  await inspect(page, "review-session");
  await approve();

  const client = createClient({ chain: node.chain, transport: http(undefined, { timeout: 120_000 }) });
  const [granted] = await getSessions({ client, address });
  const session = await toSessionAccount({
    client,
    address,
    sessionId: granted?.id ?? -1,
    approver: toEcdsaApprover(app),
  });
  const bundler = createBundlerClient({ client, transport: http(server.urls.Bundler, { timeout: 120_000 }) });
  await bundler.sendUserOperation({ account: session, calls: [{ to: payee, value: parseEther("0.02") }] });
  await expect.poll(() => node.getBalance({ address: payee })).toBe(parseEther("0.02"));
  await see("0.03 ETH left");
  await inspect(page, "sessions");

  await press("Revoke");
  await approve();
  await see("No app has a session.");
  expect(await getSessions({ client, address })).toEqual([]);
});

test("one key freezes the account, and it takes both to unfreeze it", async () => {
  await follow("Recovery");
  await inspect(page, "recovery-off");
  await press("Freeze the account");
  await choose("Approve with any key", "Security key");
  await inspect(page, "review-freeze");
  devices.touched.length = 0;
  await approve();
  expect(devices.touched).toEqual(["security key"]);
  expect((await recoveryStatus()).thawsAt).toBeGreaterThan((await node.getBlock()).timestamp);

  await reviewPayment("0.1");
  await dialog.getByText("The account is frozen.").waitFor();
  await inspect(page, "review-frozen");
  await press("Cancel");
  await follow("Unfreeze it");
  await inspect(page, "frozen");
  await press("Unfreeze");
  await approve();
  expect(devices.touched).toEqual(["security key", "laptop", "security key"]);
  expect(await recoveryStatus()).toMatchObject({ thawsAt: 0n, canFreeze: false });
  await press("Allow another freeze");
  await approve();
  expect((await recoveryStatus()).canFreeze).toBe(true);
});

test("recovery is turned on, and the key that a recovery would replace can veto it", async () => {
  await choose("Waiting time", "3 days");
  await press("Turn on recovery");
  await approve();
  expect((await recoveryStatus()).delays).toEqual({ byFirst: 259_200, bySecond: 259_200, byGuardians: 0 });
  await follow("Home");
  await see("Recovery is on");
  await inspect(page, "home");

  await devices.add("spare");
  await proposeReplacing("Security key (second factor)", "Spare");
  await approve();
  expect((await recoveryStatus()).proposal).not.toBe(zeroHash);
  await follow("Home");
  await see(/A recovery can change this account's keys in [23]d /);
  await inspect(page, "home-alarm");
  await follow("Review it");
  await press("Veto");
  devices.touched.length = 0;
  await approve();
  expect(devices.touched).toEqual(["security key"]);
  expect((await recoveryStatus()).proposal).toBe(zeroHash);
});
