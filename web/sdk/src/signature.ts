// The compact form of an account's signature. contracts/core/src/signature has the layout.

import { concat, type Hex, hexToBigInt, numberToHex, parseSignature, serializeSignature } from "viem";
import type { ApprovalRequest, Proof } from "./approvers/types.js";
import { sized, varint } from "./bytes.js";
import { InvalidArgumentError } from "./errors.js";
import { FactorKind, lowercase } from "./factor.js";
import { encodePasskeyProof } from "./passkey/proof.js";
import type { Seat } from "./seating.js";

export const HOOK_TAG = 5;
const SESSION_TAG = 6;
const SECP256K1_ORDER = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;

/** A proof in its place. A hook's id is its index. */
export type PlacedProof = { place: Seat["place"]; id: number; proof: Proof };

/** The same, encoded by `encodeEntry`. */
export type Entry = { place: Seat["place"]; id: number; proof: Hex };

/** Asks each seat in turn: a browser shows one prompt at a time. */
export async function collectProofs(seats: readonly Seat[], request: ApprovalRequest): Promise<PlacedProof[]> {
  const proofs: PlacedProof[] = [];
  for (const seat of seats) {
    const proof = await (seat.place === "hook"
      ? seat.approver.prove(request)
      : seat.approver.prove(request, seat.factor));
    proofs.push({ ...seat, proof });
  }
  return proofs;
}

export async function collectSignature(seats: readonly Seat[], request: ApprovalRequest): Promise<Hex> {
  return encodeSignature(request.hash, await collectProofs(seats, request));
}

/** A wrong signature that costs at least as much gas and calldata as the right one. */
export function stubSignature(seats: readonly Seat[]): Hex {
  const stub = (seat: Seat) => (seat.place === "hook" ? seat.approver.stub() : seat.approver.stub(seat.factor));
  return encodeSignature(
    "0x",
    seats.map((seat) => ({ ...seat, proof: stub(seat) })),
  );
}

/** Joins proofs of `hash`, given in any order. It checks no proof and no policy. */
export function encodeSignature(hash: Hex, proofs: readonly PlacedProof[]): Hex {
  return joinEntries(proofs.map((proof) => ({ ...proof, proof: encodeEntry(hash, proof) })));
}

/** One proof as it stands in a signature, with its tag and id. */
export function encodeEntry(hash: Hex, { place, id, proof }: PlacedProof): Hex {
  const tag = place === "hook" ? HOOK_TAG : proof.type === "opaque" ? FactorKind.contract : FactorKind[proof.type];
  const prefix = place === "session" ? varint(SESSION_TAG) : "0x";
  return concat([prefix, entryPrefix(tag, id), encodeProof(hash, proof)]);
}

export function entryPrefix(tag: number, id: number): Hex {
  return concat([varint(tag), varint(id)]);
}

/** Factors by rising id, then hooks. */
export function joinEntries(entries: readonly Entry[]): Hex {
  const isHook = ({ place }: Entry) => Number(place === "hook");
  const ordered = [...entries].sort((one, other) => isHook(one) - isHook(other) || one.id - other.id);
  return lowercase(concat(["0x", ...ordered.map(({ proof }) => proof)]));
}

/** The 65 bytes with a low `s`, and a `v` of 27 or 28: some signers give neither. */
export function normalizeEcdsa(signature: Hex): Hex {
  const { r, s, yParity } = parseSignature(signature);
  const twin = SECP256K1_ORDER - hexToBigInt(s);
  const isHigh = twin < hexToBigInt(s);
  return serializeSignature(
    isHigh ? { r, s: numberToHex(twin, { size: 32 }), yParity: 1 - yParity } : { r, s, yParity },
  );
}

function encodeProof(hash: Hex, proof: Proof): Hex {
  switch (proof.type) {
    case "passkey":
      return encodePasskeyProof(proof.key, proof.assertion, hash);
    case "ecdsa":
      return shorten(proof.signature);
    case "provider":
      return concat([proof.validator, encodeExpiry(proof.expiry), shorten(proof.signature)]);
    case "opaque":
      return sized(proof.data);
  }
}

function encodeExpiry(expiry: bigint): Hex {
  if (expiry <= 0n || expiry >= 1n << 40n) {
    throw new InvalidArgumentError(`A voucher's expiry must be a time in seconds, not ${expiry}.`);
  }
  return numberToHex(expiry, { size: 5 });
}

/** ERC-2098. */
function shorten(signature: Hex): Hex {
  const { r, s, yParity } = parseSignature(normalizeEcdsa(signature));
  return concat([r, numberToHex(hexToBigInt(s) | (BigInt(yParity) << 255n), { size: 32 })]);
}
