// An account whose second factor is a code by email.

import { authProviderAbi, FactorKind, Role } from "@stile/sdk";
import { type Address, parseEther, zeroHash } from "viem";
import { beforeAll, expect, test } from "vitest";
import { inspect } from "../support/browser.js";
import { approveBy, enterCode, mailedCode, prompt, reconnect, wrong } from "../support/codes.js";
import {
  clearStorage,
  devices,
  expectOwnAccount,
  factorsOnChain,
  fund,
  isCached,
  keysOnChain,
  node,
  page,
  proposeReplacing,
  provider,
  recoveryStatus,
  reviewPayment,
  server,
  startAfresh,
  validator,
} from "../support/scene.js";
import { userOf } from "../support/user.js";

const EMAIL = "ada@example.com";

const { press, see, choose, follow, fill, terms, approve, finish } = userOf(page);
const balanceOf = (address: Address) => node.getBalance({ address });
let address: Address;

beforeAll(startAfresh);

async function administer(functionName: "addValidator" | "removeValidator") {
  await node.writeContractSync({ address: provider, abi: authProviderAbi, functionName, args: [validator] });
}

test("an email address and a passkey make an account, and a cancelled code makes nothing", async () => {
  await fill({ "Email address": "Ada@Example.com" });
  await inspect(page, "welcome-email");
  await press("Create an account");
  await mailedCode();
  await press("Cancel");
  await see("The code prompt was cancelled.");
  expect(devices.touched).toEqual([]);

  await press("Create an account");
  const code = await mailedCode();
  await see("Check your email");
  await inspect(page, "code-enrol");
  const [inbox] = await Promise.all([page.waitForEvent("popup"), follow("Open the dev inbox")]);
  expect(await inbox.getByRole("article").first().innerText()).toMatch(new RegExp(`^${code} .*\\s+To ${EMAIL}`));
  await inspect(inbox, "inbox");
  await inbox.close();
  await enterCode(code);
  await see("2 keys approve");
  address = await fund();
  await follow("Keys");
  await see(EMAIL);
  await inspect(page, "keys-email");
});

test("with storage cleared before the account is deployed, the passkey finds it and a code brings back the factor", async () => {
  expect(await node.getCode({ address })).toBeUndefined();
  await clearStorage();
  await press("Sign in with a passkey");
  await expectOwnAccount();
  await reviewPayment("0.1");
  await see("What you set up");
  await inspect(page, "review-reconnect");
  await reconnect("A code by email", EMAIL, mailedCode);
  await terms();
  await press("Cancel");
});

test("a wrong code moves nothing, and the right one pays, with the validator cached from the start", async () => {
  const payee = await reviewPayment("0.25");
  await press("Approve");
  const code = await mailedCode();
  await enterCode(wrong(code));
  await see("That code is wrong. After 4 more wrong ones");
  expect(await prompt.locator("details").textContent()).toContain(payee);
  await inspect(page, "code-wrong");
  expect(await balanceOf(payee)).toBe(0n);

  await enterCode(code);
  await finish();
  expect(await balanceOf(payee)).toBe(parseEther("0.25"));
  expect(await keysOnChain(Role.first)).toEqual([await devices.publicKey("laptop")]);
  const [second] = await factorsOnChain(Role.second);
  expect(second).toMatchObject({ kind: FactorKind.provider, key: expect.stringContaining(provider.toLowerCase()) });
  expect(await isCached()).toBe(true);
});

test("a code that is no longer valid, or did not come, is replaced without asking the passkey again", async () => {
  const payee = await reviewPayment("0.01");
  devices.touched.length = 0;
  await press("Approve");
  await mailedCode();
  await press("Send a new code");
  await see("A new code is on its way.");
  // The service refuses a used code exactly as it does an expired one, and this takes no waiting.
  await page.route("**/v1/answers", (route) => route.fetch().then(() => route.continue()), { times: 1 });
  await enterCode(await mailedCode());
  await see("That code has expired. A new one is on its way.");
  await enterCode(await mailedCode());
  await finish();
  expect(await balanceOf(payee)).toBe(parseEther("0.01"));
  expect(devices.touched).toEqual(["laptop"]);
});

test("an operation whose validator was revoked is not shown as paid, and the cache is then brought in line", async () => {
  const payee = await reviewPayment("0.07");
  await terms();
  await page.route("**/bundler", async (route) => {
    if (route.request().postDataJSON().method === "eth_sendUserOperation") await administer("removeValidator");
    await route.continue();
  });
  await expect(approveBy(mailedCode)).rejects.toThrow("The operation was stopped");
  await page.unroute("**/bundler");
  expect([await balanceOf(payee), await isCached()]).toEqual([0n, false]);
  await press("Cancel");
  await follow("Home");
  await see("An operation was stopped before its calls");
  expect(await page.getByText("−0.07 ETH").count()).toBe(0);

  await administer("addValidator");
  const next = await reviewPayment("0.02");
  await see("must first check the code service's key again");
  await inspect(page, "review-cache");
  await press("Update the account");
  await approveBy(mailedCode);
  expect(await balanceOf(next)).toBe(parseEther("0.02"));
});

test("a code alone freezes the account, and with the passkey it unfreezes it", async () => {
  await follow("Recovery");
  await press("Freeze the account");
  await choose("Approve with any key", EMAIL);
  await approveBy(mailedCode);
  expect((await recoveryStatus()).thawsAt).toBeGreaterThan(0n);
  await press("Unfreeze");
  await approveBy(mailedCode);
  expect((await recoveryStatus()).thawsAt).toBe(0n);
});

test("a new code factor co-signs a recovery, and the old one vetoes it", async () => {
  await press("Turn on recovery");
  await approveBy(mailedCode);
  await follow("Replace a lost key");
  await choose("The key that you lost", `${EMAIL} (second factor)`);
  await choose("Kind of key", "A code by email");
  await fill({ "Email address": "new@example.com" });
  await press("Continue");
  await enterCode(await mailedCode());
  await approveBy(mailedCode);
  expect((await recoveryStatus()).proposal).not.toBe(zeroHash);
  await press("Veto");
  await approveBy(mailedCode);
  expect((await recoveryStatus()).proposal).toBe(zeroHash);
});

test("after the laptop is lost, the account's address and a code replace its passkey", async () => {
  await devices.lose("laptop");
  await clearStorage();
  await page.getByText("Lost your passkey?").click();
  await fill({ "Your account's address": validator });
  await press("Open the account");
  await see(`No account is deployed at ${validator}.`);
  await inspect(page, "welcome-lost");
  await fill({ "Your account's address": address });
  await press("Open the account");

  await devices.add("new laptop");
  await proposeReplacing(`Passkey ${(await keysOnChain(Role.first))[0]?.slice(2, 10)} (main key)`, "New laptop");
  await reconnect("A code by email", EMAIL, mailedCode);
  await approveBy(mailedCode);
  await press("Skip the wait (test chain only)");
  await press("Finish");
  await approve();
  expect(await keysOnChain(Role.first)).toEqual([await devices.publicKey("new laptop")]);
});

test("while the code service is down the review says so, and can be tried again", async () => {
  await page.route(`${server.urls.Codes}/**`, (route) => route.abort());
  await reviewPayment("0.01");
  await see(`The service at ${server.urls.Codes}`);
  await page.unroute(`${server.urls.Codes}/**`);
  await press("Try again");
  await terms();
  await press("Cancel");
});

test("five wrong codes lock the factor, and the page says for how long", async () => {
  const payee = await reviewPayment("0.01");
  await press("Approve");
  const code = await mailedCode();
  for (let tries = 0; tries < 5; tries++) await enterCode(wrong(code));
  await expect(finish()).rejects.toThrow("Codes are locked after too many wrong ones. Try again in 1 minute.");
  await inspect(page, "review-locked");
  expect(await balanceOf(payee)).toBe(0n);
  await press("Cancel");
});
