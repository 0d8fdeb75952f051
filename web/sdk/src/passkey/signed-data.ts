// Reading the two byte strings that an authenticator signs.

import { type Hex, hexToBytes, hexToString } from "viem";
import { hexToBinary } from "../bytes.js";
import { InvalidPasskeyResponseError } from "../errors.js";

/** `rpIdHash (32) ‖ flags (1) ‖ counter (4)`. */
export const HEADER_LENGTH = 37;

export function readFlags(authenticatorData: Hex) {
  const bytes = hexToBytes(authenticatorData);
  if (bytes.length < HEADER_LENGTH) throw new InvalidPasskeyResponseError("its authenticator data is too short");
  const has = (bit: number) => ((bytes[32] ?? 0) & bit) !== 0;
  return {
    isUserPresent: has(0x01),
    isUserVerified: has(0x04),
    isSyncable: has(0x08),
    isSynced: has(0x10),
    hasCredential: has(0x40),
  };
}

export function readClientData(clientDataJSON: Hex) {
  let members: Record<string, unknown>;
  try {
    members = { ...JSON.parse(hexToString(clientDataJSON)) };
  } catch (error) {
    throw new InvalidPasskeyResponseError("its client data is not JSON", error);
  }
  const { type, challenge, origin, crossOrigin = false, topOrigin } = members;
  return { type, challenge, origin: String(origin), isCrossOrigin: crossOrigin !== false || topOrigin !== undefined };
}

/** Where the opening quote of a top-level member stands, in bytes; 0 if there is no such member. */
export function memberOffset(clientDataJSON: Hex, name: string): number {
  let depth = 0;
  for (const { 0: token, 1: text, 2: colon, index } of hexToBinary(clientDataJSON).matchAll(
    /"((?:[^"\\]|\\.)*)"(\s*:)?|[{}]/g,
  )) {
    if (token === "{") depth++;
    if (token === "}") depth--;
    if (depth === 1 && colon && text === name) return index;
  }
  return 0;
}
