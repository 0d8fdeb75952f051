import { type Address, getAddress, isAddress, parseUnits, zeroAddress } from "viem";
import { Refusal } from "./errors.js";

export function parseAddress(text: string, what: string): Address {
  if (!isAddress(text, { strict: false })) throw new Refusal(`${what} must be 0x and 40 hexadecimal digits.`);
  if (!isAddress(text)) throw new Refusal(`${what} has a typing error: its capitals do not match its digits.`);
  if (text === zeroAddress) throw new Refusal(`${what} cannot be the zero address.`);
  return getAddress(text);
}

/** Refuses what it would have to round, and commas, which mean different things in different places. */
export function parseAmount(text: string, decimals: number, what: string): bigint {
  if (!/^(\d+\.?\d*|\.\d+)$/.test(text)) throw new Refusal(`${what} must be a number, such as 0.25.`);
  if ((text.split(".")[1]?.length ?? 0) > decimals) throw new Refusal(`${what} can have ${decimals} decimals at most.`);
  const amount = parseUnits(text, decimals);
  if (amount === 0n) throw new Refusal(`${what} must be more than zero.`);
  return amount;
}
