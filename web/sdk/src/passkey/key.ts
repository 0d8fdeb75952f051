import { concat, type Hex, keccak256, sha256, size, slice, stringToHex } from "viem";
import { InvalidArgumentError } from "../errors.js";

const MAX_ORIGINS = 4;

/** Where a passkey may be used. It enters the passkey's factor, and so the address of an account that starts with it. */
export type RelyingParty = {
  /** A domain, such as `wallet.example`. */
  readonly rpId: string;
  /** One to four, such as `https://wallet.example` or `android:apk-key-hash:…`. Their order matters. */
  readonly origins: readonly string[];
};

/** All that is public about a passkey. It is plain JSON, and holds no secret. */
export type Passkey = RelyingParty & {
  /** The credential's id, in base64url. */
  readonly id: string;
  /** `x ‖ y`. */
  readonly publicKey: Hex;
  /** Whether it can be synced. If not, it is lost with its device. */
  readonly isSyncable: boolean;
  /** Whether it was synced when it was created, or last signed in with. */
  readonly isSynced: boolean;
};

/** A relying party, as a key holds it. */
export type Pins = { readonly rpIdHash: Hex; readonly originHashes: readonly Hex[] };

export function hashOrigin(origin: string): Hex {
  return keccak256(stringToHex(origin));
}

export function toPins({ rpId, origins }: RelyingParty): Pins {
  if (origins.length < 1 || origins.length > MAX_ORIGINS) {
    throw new InvalidArgumentError(`A passkey is pinned to 1 to ${MAX_ORIGINS} origins, not ${origins.length}.`);
  }
  return { rpIdHash: sha256(stringToHex(rpId)), originHashes: origins.map(hashOrigin) };
}

/** `x ‖ y ‖ sha256(rpId) ‖ keccak256(origin)…`. */
export function pinnedKey(passkey: RelyingParty & Pick<Passkey, "publicKey">): Hex {
  const { rpIdHash, originHashes } = toPins(passkey);
  return concat([passkey.publicKey, rpIdHash, ...originHashes]);
}

/** `undefined` for a key that may be used anywhere. */
export function pinsOf(key: Hex): Pins | undefined {
  const word = (index: number) => slice(key, 32 * index, 32 * (index + 1));
  const [, , rpIdHash, ...originHashes] = Array.from({ length: size(key) / 32 }, (_, index) => word(index));
  return rpIdHash && { rpIdHash, originHashes };
}
