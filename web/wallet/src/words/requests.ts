// What the page says of an app's request. Anyone can send one, and all of it is a stranger's word.

import type { AuthenticationInfo, IncomingRequest } from "@stile/sdk";
import { type Address, isAddressEqual, zeroAddress } from "viem";
import { plain } from "./format.js";

export function appName({ origin }: Pick<IncomingRequest, "origin">): string {
  const name = plain(origin ?? "", 60);
  return name ? `“${name}”` : "An app with no name";
}

/** Why the page will not sign it, if it will not. */
export function objectionTo(
  { calls }: Pick<IncomingRequest, "calls">,
  account: Address,
  hooks: readonly Address[],
): string | undefined {
  if (!calls) return "This page cannot read what the request would do, so it will not sign it.";
  // ERC-7821 reads the zero address as the account itself, and a hook keeps one of its keys.
  const keepers = [account, zeroAddress, ...hooks];
  const isSetting = calls.some(({ to }) => keepers.some((keeper) => isAddressEqual(to, keeper)));
  return isSetting
    ? "An app may not change this account's keys or settings, so this page will not sign it."
    : undefined;
}

export function relayNames({ relayURI }: AuthenticationInfo): string {
  const hosts = relayURI.map((uri) => (URL.canParse(uri) ? new URL(uri).host : "") || "an unreadable address");
  return plain(hosts.join(", "), 120) || "no relay";
}
