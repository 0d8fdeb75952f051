import { type Hex, slice } from "viem";
import type { Factor } from "./types.js";

/** How a factor approves: the values of `Factor.kind`. */
export const FactorKind = { passkey: 1, ecdsa: 2, provider: 3, contract: 4 } as const;

/** What a factor's approval counts towards: the values of `AuthFactor.role`. */
export const Role = { first: 0, second: 1, guardian: 2 } as const;
export type Role = (typeof Role)[keyof typeof Role];

/** A factor with no window and no waiver. */
export function toFactor(kind: number, key: Hex): Factor {
  return { kind, waiveUserVerification: false, validAfter: 0n, validUntil: 0n, key: lowercase(key) };
}

/** Whether one holder is behind both, whatever their windows, pins and default validators. */
export function isSameHolder(one: Factor, other: Factor): boolean {
  return one.kind === other.kind && holder(one) === holder(other);
}

/** The address that leads the key of a provider or contract factor. */
export function contractOf(factor: Factor): Hex {
  return lowercase(slice(factor.key, 0, 20));
}

export function lowercase(hex: Hex): Hex {
  return hex.toLowerCase() as Hex;
}

function holder(factor: Factor): string {
  const key = lowercase(factor.key);
  if (factor.kind === FactorKind.passkey) return slice(key, 0, 64);
  return factor.kind === FactorKind.provider ? contractOf(factor) + slice(key, 40) : key;
}
