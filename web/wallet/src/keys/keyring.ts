// What this browser remembers. None of it approves anything, and signing in again finds all but the labels and the
// mailbox's key.

import {
  type Factor,
  type FactorApprover,
  FactorKind,
  type Passkey,
  toEcdsaApprover,
  toPasskeyApprover,
} from "@stile/sdk";
import { type Address, type Hex, isAddress } from "viem";
import type { Network } from "../chain/network.js";
import { type CodeKey, codeApprover, codeFactor } from "../codes/factor.js";
import { browserWalletAt, connectBrowserWallet } from "./browser-wallet.js";

export type Key = { label?: string | undefined } & ({ passkey: Passkey } | { wallet: Address } | CodeKey);

export type Keyring = {
  address: Address;
  keys: readonly Key[];
  /** That of the first key, which an account that is not deployed needs. */
  memo?: Hex | undefined;
  /** Reads and decrypts the requests from apps. */
  mailboxKey?: Hex | undefined;
};

export function loadKeyring(network: Network): Keyring | undefined {
  try {
    const keyring: Keyring = JSON.parse(localStorage.getItem(slot(network)) ?? "");
    return isAddress(keyring.address) && keyring.keys.every(publicPart) ? keyring : undefined;
  } catch {
    return undefined;
  }
}

export function saveKeyring(network: Network, keyring: Keyring | undefined): void {
  try {
    if (keyring) localStorage.setItem(slot(network), JSON.stringify(keyring));
    else localStorage.removeItem(slot(network));
  } catch {
    // Where storage is blocked, the user signs in on each visit.
  }
}

export function withKey(keyring: Keyring, key: Key): Keyring {
  const isKnown = keyring.keys.some((known) => publicPart(known) === publicPart(key));
  return isKnown ? keyring : { ...keyring, keys: [...keyring.keys, key] };
}

export function keyOf({ keys }: Pick<Keyring, "keys">, factor: Factor): Key | undefined {
  const held = factor.key.toLowerCase();
  return keys.find((key) => {
    if ("enrolment" in key) {
      const isSameName = held.startsWith(key.provider.toLowerCase()) && held.endsWith(key.enrolment.name.slice(2));
      return factor.kind === FactorKind.provider && isSameName;
    }
    return (
      factor.kind === ("passkey" in key ? FactorKind.passkey : FactorKind.ecdsa) && held.startsWith(publicPart(key))
    );
  });
}

export function approversOf(network: Network, keys: readonly Key[]): Promise<FactorApprover[]> {
  return Promise.all(keys.map((key) => approverOf(network, key)));
}

export async function approverOf(network: Network, key: Key): Promise<FactorApprover> {
  if ("enrolment" in key) return codeApprover(network, key);
  if ("passkey" in key) return toPasskeyApprover(key.passkey);
  const approver = toEcdsaApprover(browserWalletAt(network, key.wallet));
  return {
    ...approver,
    async prove(request, enrolled) {
      // A wallet refuses typed data for any chain but the one that it is on.
      await connectBrowserWallet(network);
      return approver.prove(request, enrolled);
    },
  };
}

function publicPart(key: Key): string {
  if ("enrolment" in key) return codeFactor(key.provider, key.enrolment.name).key;
  return ("passkey" in key ? key.passkey.publicKey : key.wallet).toLowerCase();
}

function slot({ chain, deployment }: Network): string {
  return `stile ${chain.id} ${deployment.factory}`;
}
