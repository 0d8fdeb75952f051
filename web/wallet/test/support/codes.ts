// A person who reads codes, from the mail in the terminal or from an authenticator app.

import { encode } from "uqr";
import { expect } from "vitest";
import { totpCode } from "../../../dev/totp.js";
import { page, server } from "./scene.js";
import { userOf } from "./user.js";

const { press, fill, choose, terms, see, finish } = userOf(page);

export type CodeSource = () => Promise<string>;

export const prompt = page.locator("dialog.prompt");
export const mailedCode: CodeSource = () => server.nextCode();
export const wrong = (code: string) => `${(Number(code) + 1) % 1_000_000}`.padStart(6, "0");

export async function enterCode(code: string) {
  await prompt.locator("input:not([readonly])").fill(code);
  await press("Confirm");
}

/** Approves the open review, with a passkey and a code or with a code alone. */
export async function approveBy(source: CodeSource) {
  await terms();
  await press("Approve");
  await enterCode(await source());
  await finish();
}

/** Signs in to the code factor that the open review lacks. */
export async function reconnect(kind: string, email: string, source: CodeSource) {
  await choose("What you set up", kind);
  await fill({ "Email address": email });
  await press("Connect this key");
  await enterCode(await source());
}

/** Takes the URI that the QR code holds. The service accepts each code once, so the third one means a wait. */
export async function scanQrCode(): Promise<CodeSource> {
  const uri = (await page.getByRole("link", { name: "Open an app on this device" }).getAttribute("href")) ?? "";
  const path = (await prompt.getByRole("img").locator("path").getAttribute("d")) ?? "";
  const drawn = [...path.matchAll(/M(\d+ \d+)/g)].map(([, square]) => square);
  const { data } = encode(uri, { border: 3 });
  expect(drawn).toEqual(data.flatMap((row, y) => row.flatMap((isDark, x) => (isDark ? `${x} ${y}` : []))));
  await see(
    new URL(uri).searchParams
      .get("secret")
      ?.match(/.{1,4}/g)
      ?.join(" ") ?? expect.unreachable(),
  );

  let last: string | undefined;
  return async () => {
    if (last) await expect.poll(() => totpCode(uri, 1)).not.toBe(last);
    last = totpCode(uri, last ? 1 : 0);
    return last;
  };
}
