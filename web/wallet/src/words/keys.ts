import { type Factor, FactorKind, Role } from "@stile/sdk";
import { slice } from "viem";
import { type Keyring, keyOf } from "../keys/keyring.js";
import { plain, shorten } from "./format.js";

export function roleName(role: number): string {
  if (role === Role.first) return "main key";
  return role === Role.second ? "second factor" : "guardian";
}

/** A name that follows from the key alone, so that every device shows the same one. */
export function fingerprint({ kind, key }: Factor): string {
  if (kind === FactorKind.passkey) return `Passkey ${key.slice(2, 10)}`;
  const noun = kind === FactorKind.ecdsa ? "Wallet" : kind === FactorKind.provider ? "Provider" : "Contract";
  return `${noun} ${shorten(slice(key, 0, 20))}`;
}

export function keyName(keyring: Keyring, factor: Factor): string {
  return plain(keyOf(keyring, factor)?.label ?? "", 40) || fingerprint(factor);
}
