// This browser as one of the account's ERC-6662 authenticators.

import { type AuthenticationInfo, type Authenticator, toAuthenticationInfo } from "@stile/sdk";
import type { Network } from "../chain/network.js";
import type { Keyring } from "../keys/keyring.js";

export function authenticatorOf(
  { relayUrl }: Network,
  { mailboxKey }: Pick<Keyring, "mailboxKey">,
): Authenticator | undefined {
  return relayUrl && mailboxKey ? { key: mailboxKey, relays: [relayUrl] } : undefined;
}

export function isEntryOf(authenticator: Authenticator | undefined, { relayURI, schema }: AuthenticationInfo): boolean {
  const own = authenticator && toAuthenticationInfo(authenticator);
  return own?.schema === schema && own.relayURI.join() === relayURI.join();
}
