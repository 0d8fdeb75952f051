import type { Authenticator } from "@stile/sdk";
import { createContext, useContext } from "react";
import type { AppRequest } from "./apps/useRequests.js";
import type { Network } from "./chain/network.js";
import type { Snapshot } from "./chain/snapshot.js";
import type { Key, Keyring } from "./keys/keyring.js";
import type { Intent } from "./review/intent.js";

/** What every screen of an open account works with. */
export type Wallet = Snapshot & {
  network: Network;
  keyring: Keyring;
  /** This browser, once it has a key for a mailbox. It listens only while the account lists it. */
  authenticator: Authenticator | undefined;
  /** What apps are waiting for, oldest first. */
  requests: readonly AppRequest[];
  relayError: unknown;
  keep(keyring: Keyring): void;
  remember(key: Key): void;
  /** Shows the intent in plain words. Nothing is signed in any other way. */
  review(intent: Intent): void;
  refresh(): Promise<void>;
};

export const WalletContext = createContext<Wallet | undefined>(undefined);

export function useWallet(): Wallet {
  const wallet = useContext(WalletContext);
  if (!wallet) throw new Error("No account is open.");
  return wallet;
}
