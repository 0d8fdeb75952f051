import { type Factor, FactorKind, Role } from "@stile/sdk";
import { slice } from "viem";
import { type Key, type Keyring, keyOf } from "../keys/keyring.js";
import { plain, shorten } from "./format.js";

export function roleName(role: number): string {
  if (role === Role.first) return "main key";
  return role === Role.second ? "second factor" : "guardian";
}

/** A name that follows from the key alone, so that every device shows the same one. */
export function fingerprint({ kind, key }: Factor): string {
  if (kind === FactorKind.passkey) return `Passkey ${key.slice(2, 10)}`;
  if (kind === FactorKind.provider) return `Code factor ${key.slice(-64, -56)}`;
  const noun = kind === FactorKind.ecdsa ? "Wallet" : "Contract";
  return `${noun} ${shorten(slice(key, 0, 20))}`;
}

export function keyName(keyring: Keyring, factor: Factor): string {
  const key = keyOf(keyring, factor);
  return (key && labelOf(key)) || fingerprint(factor);
}

/** Empty for a key that has none. */
export function labelOf(key: Key): string {
  if (!("enrolment" in key)) return plain(key.label ?? "", 40);
  return key.enrolment.idType === "totp" ? "Authenticator app" : plain(key.enrolment.identity, 60);
}

export function natureOf(key: Key): string {
  if ("wallet" in key) return "Browser wallet";
  if ("passkey" in key) return key.passkey.isSynced ? "Synced" : "On one device only";
  return key.enrolment.idType === "totp" ? `For ${plain(key.enrolment.identity, 60)}` : "By email";
}
