// Reading what a stranger wrote.

import { type Address, type Hex, isAddress } from "viem";

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `undefined` unless it is a JSON object, in UTF-8. */
export function parseObject(source: string | Uint8Array): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(typeof source === "string" ? source : decodeUtf8(source));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Whole bytes in hex; `length` of them, if that is given. */
export function isBytes(value: unknown, length?: number): value is Hex {
  if (typeof value !== "string" || !/^0x[0-9a-fA-F]*$/.test(value)) return false;
  return length === undefined ? value.length % 2 === 0 : value.length === 2 + 2 * length;
}

export function isAnyAddress(value: unknown): value is Address {
  return typeof value === "string" && isAddress(value, { strict: false });
}

export function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

export function isText(value: unknown): value is string {
  return typeof value === "string";
}

export function isListOf<Item>(value: unknown, isItem: (item: unknown) => item is Item): value is Item[] {
  return Array.isArray(value) && value.every((item) => isItem(item));
}

/** One line that shows all that it holds, of at most `limit` characters. */
export function printable(text: string, limit = 300): string {
  const shown = text.length > limit ? `${text.slice(0, limit - 1)}…` : text;
  return shown.replace(/[\p{C}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/gu, "\uFFFD");
}

function decodeUtf8(bytes: Uint8Array): string {
  return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
}
