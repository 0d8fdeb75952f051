// What this browser remembers. None of it is secret, and signing in again finds all of it but the labels.

import {
  type Factor,
  type FactorApprover,
  FactorKind,
  type Passkey,
  toEcdsaApprover,
  toPasskeyApprover,
} from "@stile/sdk";
import { type Address, isAddress } from "viem";
import type { Network } from "../chain/network.js";
import { browserWalletAt, connectBrowserWallet } from "./browser-wallet.js";

export type Key = { label?: string | undefined } & ({ passkey: Passkey } | { wallet: Address });

export type Keyring = { address: Address; keys: readonly Key[] };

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
  const kindOf = (key: Key) => ("passkey" in key ? FactorKind.passkey : FactorKind.ecdsa);
  return keys.find((key) => kindOf(key) === factor.kind && factor.key.toLowerCase().startsWith(publicPart(key)));
}

export function approverOf(network: Network, key: Key): FactorApprover {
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
  return ("passkey" in key ? key.passkey.publicKey : key.wallet).toLowerCase();
}

function slot({ chain, deployment }: Network): string {
  return `stile ${chain.id} ${deployment.factory}`;
}
