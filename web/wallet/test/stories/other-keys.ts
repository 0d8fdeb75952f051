// The account of passkeys.ts goes on: in an empty browser, after a loss, and with other keys.

import { Role } from "@stile/sdk";
import { erc20Abi, parseEther } from "viem";
import { expect, test } from "vitest";
import { inspect } from "../support/browser.js";
import { installBrowserWallet } from "../support/browser-wallet.js";
import {
  clearStorage,
  devices,
  expectOwnAccount,
  expectToPay,
  fingerprint,
  keysOnChain,
  MARKUP,
  newSigner,
  node,
  ownAddress,
  page,
  proposeReplacing,
  recoveryStatus,
  reviewPayment,
} from "../support/scene.js";
import { deployToken } from "../support/token.js";
import { userOf } from "../support/user.js";

const { button, press, see, choose, follow, fill, terms, approve } = userOf(page);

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
  const token = await deployToken(node, `${MARKUP}\u202e${"W".repeat(500)}`, "<b>ETH</b>", ownAddress());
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
  await see(ownAddress());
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
