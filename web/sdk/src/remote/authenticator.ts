// An authenticator's key, and all that follows from it: its mailboxes, their tokens and its schema.

import { hmac } from "@noble/hashes/hmac.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { type Hex, hexToBytes, stringToBytes } from "viem";
import { InvalidArgumentError } from "../errors.js";
import type { AuthenticationInfo } from "../types.js";
import { toBaseUrl } from "../untrusted/url.js";
import { generateKey, publicJwkOf } from "./jwe.js";
import { MAX_RELAYS, type Mailbox } from "./relay.js";

/** Plain JSON, to keep on the device that approves. */
export type Authenticator = {
  /** Secret: it reads the mailboxes and decrypts the requests. It approves nothing. */
  readonly key: Hex;
  /** The base URLs of its relays, in the order in which dApps try them. */
  readonly relays: readonly string[];
  /** If it is set, the relays take requests only from dApps that know it. */
  readonly accessToken?: string | undefined;
};

export function generateAuthenticatorKey(): Hex {
  return generateKey();
}

/** Its entry in an account's metadata, with the schema inline. */
export function toAuthenticationInfo(authenticator: Authenticator): AuthenticationInfo {
  const schema = JSON.stringify(schemaOf(authenticator));
  return { relayURI: mailboxesOf(authenticator).map(({ url }) => url), schema };
}

/** Each relay has its own token, so that none can read the mailbox at another. */
export function mailboxesOf({ key, relays }: Authenticator): Mailbox[] {
  if (relays.length === 0 || relays.length > MAX_RELAYS) {
    throw new InvalidArgumentError(`An authenticator has 1 to ${MAX_RELAYS} relays, not ${relays.length}.`);
  }
  return relays.map(toBaseUrl).map((relay) => {
    const readToken = bytesToHex(hmac(sha256, hexToBytes(key), stringToBytes(`stile relay token\n${relay}`)));
    return { relay, url: `${relay}/v1/mailboxes/${hashToken(readToken)}`, readToken };
  });
}

export function hashToken(token: string): string {
  return bytesToHex(sha256(stringToBytes(token)));
}

export function schemaOf({ key, accessToken }: Pick<Authenticator, "key" | "accessToken">) {
  const isGuarded = accessToken !== undefined;
  return {
    title: "AuthenticationRequest",
    type: "object",
    $e2eeKey: publicJwkOf(key),
    properties: {
      entrypoint: { type: "string" },
      chainId: { type: "string" },
      userOp: { type: "object", $e2ee: true },
      replyKey: { type: "object", $e2ee: true },
      origin: { type: "string", maxLength: 200, $e2ee: true },
      ...(isGuarded && { accessToken: { type: "string" } }),
    },
    required: ["entrypoint", "chainId", "userOp", ...(isGuarded ? ["accessToken"] : [])],
  };
}
