// One account's life, with passkeys and a browser wallet.

import { getSessions, Role, toEcdsaApprover, toSessionAccount } from "@stile/sdk";
import { type Address, createClient, erc20Abi, http, parseEther, zeroHash } from "viem";
import { createBundlerClient } from "viem/account-abstraction";
import { afterAll, beforeAll, expect, test } from "vitest";
import { inspect } from "../support/browser.js";
import { installBrowserWallet } from "../support/browser-wallet.js";
import {
  clearStorage,
  config,
  devices,
  expectOwnAccount,
  expectToPay,
  fingerprint,
  keysOnChain,
  MARKUP,
  newSigner,
  node,
  noteAddress,
  page,
  proposeReplacing,
  recoveryStatus,
  reviewPayment,
  server,
} from "../support/scene.js";
import { deployToken } from "../support/token.js";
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

test("with the site's storage cleared, the passkeys alone sign in and pay", async () => {
  devices.inHand = "laptop";
  await clearStorage();
  await press("Sign in with a passkey");
  await expectOwnAccount();
  const payee = await reviewPayment("0.01");
  await press("Connect this key");
  await see("That is a different key.");
  await inspect(page, "review-connect");
  devices.inHand = "security key";
  await press("Connect this key");
  await expectToPay(payee, "0.01", ["laptop", "security key"]);
});

test("after the laptop is lost, the second factor replaces its passkey once the wait is over", async () => {
  const [lostKey, lostName] = [await devices.publicKey("laptop"), await fingerprint("laptop")];
  await devices.lose("laptop");
  await clearStorage();
  await press("Sign in with a passkey");
  await expectOwnAccount();
  await devices.add("new laptop");
  await proposeReplacing(`${lostName} (main key)`, "New laptop");
  await terms();
  await inspect(page, "review-recovery");
  await approve();

  const shown = await page.getByRole("timer").innerText();
  await expect
    .poll(() => page.getByRole("timer").innerText())
    .toSatisfy((it: string) => it !== shown && it.startsWith("2d 23:"));
  await inspect(page, "recovery-pending");
  expect(await button("Finish").isDisabled()).toBe(true);
  expect(await keysOnChain(Role.first)).toEqual([lostKey]);

  await press("Skip the wait (test chain only)");
  await press("Finish");
  await approve();
  expect(await keysOnChain(Role.first)).toEqual([await devices.publicKey("new laptop")]);
  await expectToPay(await reviewPayment("0.02"), "0.02", ["new laptop", "security key"]);
});

test("a backup pays in place of the main key, and its label is shown as text", async () => {
  await devices.add("phone", { isSynced: true, isBuiltIn: true });
  await follow("Keys", "Add a backup");
  await fill({ "Name of the new key": MARKUP });
  await press("Continue");
  expect(await terms()).toEqual([`Add a main key: “${MARKUP}” (${await fingerprint("phone")})`]);
  await approve();
  await see(MARKUP);
  await see(`${await fingerprint("phone")} · Synced`);
  await inspect(page, "keys");
  expect(await page.locator("main img").count()).toBe(0);
  expect(await keysOnChain(Role.first)).toContain(await devices.publicKey("phone"));

  const payee = await reviewPayment("0.03");
  await choose("Approve with a main key", MARKUP);
  await expectToPay(payee, "0.03", ["phone", "security key"]);
});

test("a token's name and symbol are shown as text, and it can be sent", async () => {
  const token = await deployToken(node, `${MARKUP}\u202e${"W".repeat(500)}`, "<b>ETH</b>", address);
  await see(`${MARKUP}${"W".repeat(19)}…`);
  await see("+100 “<b>ETH</b>”");
  await inspect(page, "home-token");
  expect(await page.locator("main :is(img, b)").count()).toBe(0);

  const payee = newSigner().address;
  await follow("Send");
  await page.getByLabel("Asset").selectOption(token);
  await fill({ Recipient: payee, Amount: "1.5" });
  await press("Review");
  expect(await terms()).toEqual([`Send 1.5 of the token “<b>ETH</b>” (${token}) to ${payee}`]);
  await approve();
  expect(await node.readContract({ address: token, abi: erc20Abi, functionName: "balanceOf", args: [payee] })).toBe(
    1_500_000n,
  );
});

test("a browser wallet becomes a second factor, signs in, and pays the gas of a freeze", async () => {
  const signer = newSigner();
  await node.sendTransactionSync({ to: signer.address, value: parseEther("1") });
  await installBrowserWallet(page, node, signer);
  await page.reload();
  await follow("Keys", "Add a second factor");
  await choose("Kind of key", "Browser wallet");
  await fill({ "Name of the new key": "Extension" });
  await press("Continue");
  await approve();
  await press(`Remove ${await fingerprint("security key")}`);
  await choose("Approve with a second factor", "Extension");
  await approve();
  expect(await keysOnChain(Role.second)).toEqual([signer.address.toLowerCase()]);

  await press("Sign out");
  await press("Sign in with a browser wallet");
  await see(address);
  await inspect(page, "welcome-listed");
  await page.getByRole("button", { name: "Open, as a second factor" }).click();
  await follow("Recovery");
  await press("Freeze the account");
  await choose("Network fee paid by", "Your browser wallet");
  await approve();
  expect((await recoveryStatus()).canFreeze).toBe(false);
  expect(await node.getTransactionCount({ address: signer.address })).toBe(1);
});

test("a backup signs in by prompt while autofill waits, and by autofill", async () => {
  devices.inHand = "phone";
  await clearStorage();
  await press("Sign in with a passkey");
  await expectOwnAccount();
  devices.usesAutofill = true;
  await clearStorage();
  await expectOwnAccount();
});
