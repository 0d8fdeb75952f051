// An authenticator app, for tests. It shares no code with the service, so each checks the other.

import { createHmac } from "node:crypto";

const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
const STEP_MS = 30_000;

/** The code that an app shows after it scans `otpauthUri` (RFC 6238: SHA-1, 6 digits, 30 seconds). */
export function totpCode(otpauthUri: string, stepsAhead = 0): string {
  const secret = new URL(otpauthUri).searchParams.get("secret") ?? "";
  const bits = [...secret].map((letter) => BASE32.indexOf(letter).toString(2).padStart(5, "0")).join("");
  const key = Uint8Array.from(bits.match(/.{8}/g) ?? [], (byte) => Number.parseInt(byte, 2));
  const step = Buffer.alloc(8);
  step.writeBigUInt64BE(BigInt(Math.floor(Date.now() / STEP_MS) + stepsAhead));
  const mac = createHmac("sha1", key).update(step).digest();
  const truncated = mac.readUInt32BE(mac.readUInt8(mac.length - 1) & 0xf) & 0x7fffffff;
  return `${truncated % 1_000_000}`.padStart(6, "0");
}
