// An account whose second factor is an authenticator app.

import { Role } from "@stile/sdk";
import { beforeAll, expect, test } from "vitest";
import { inspect } from "../support/browser.js";
import { approveBy, enterCode, mailedCode, scanQrCode } from "../support/codes.js";
import { devices, factorsOnChain, fund, page, startAfresh } from "../support/scene.js";
import { userOf } from "../support/user.js";

const EMAIL = "alan@example.com";

const { press, see, choose, follow, fill } = userOf(page);

beforeAll(startAfresh);

test("an authenticator app, enrolled by its QR code at sign-up, approves adding an email factor", async () => {
  await choose("A passkey, and with it", "An authenticator app");
  await fill({ "Email address": EMAIL });
  await press("Create an account");
  const appCode = await scanQrCode();
  await inspect(page, "code-qr");
  devices.verifiesUser = false;
  await enterCode(await appCode());
  await see("The passkey prompt was cancelled");
  devices.verifiesUser = true;
  await press("Create an account");
  await fund();

  await follow("Keys", "Add a second factor");
  await choose("Kind of key", "A code by email");
  await fill({ "Email address": EMAIL });
  await inspect(page, "add-code");
  await press("Continue");
  await enterCode(await mailedCode());
  await approveBy(appCode);
  expect(await factorsOnChain(Role.second)).toHaveLength(2);
  await see("1 of 2 needed");
  await inspect(page, "keys-codes");
});

test("the email factor approves the removal of the app", async () => {
  const [, email] = await factorsOnChain(Role.second);
  await press("Remove Authenticator app");
  await choose("Approve with a second factor", EMAIL);
  await approveBy(mailedCode);
  expect(await factorsOnChain(Role.second)).toEqual([email]);
});
