// An assertion as contracts take it. contracts/core/src/signature/passkey.rs has the compact layout.

import {
  bytesToHex,
  concat,
  encodeAbiParameters,
  type Hex,
  hexToBigInt,
  hexToBytes,
  keccak256,
  numberToHex,
  parseAbiParameters,
  sha256,
  size,
  slice,
  stringToHex,
} from "viem";
import type { Assertion } from "../approvers/types.js";
import { binaryToHex, hexToBase64Url, hexToBinary, sized, varint } from "../bytes.js";
import { hashOrigin, pinsOf } from "./key.js";
import { HEADER_LENGTH, memberOffset, readClientData } from "./signed-data.js";

const VERBATIM = 0x01;
const UNPINNED = 0x02;

/** Client data with the 109 bytes that Chrome sometimes adds, and an origin of up to 98. */
const USUAL_MAX_CLIENT_DATA = 320;

/** The shortest proof for an assertion over `challenge`. */
export function encodePasskeyProof(key: Hex, assertion: Assertion, challenge: Hex): Hex {
  const pins = pinsOf(key);
  const origins = pins?.originHashes ?? [];
  // An origin that is not listed takes the first place, for the account to refuse.
  const place = Math.max(0, origins.indexOf(hashOrigin(readClientData(assertion.clientDataJSON).origin)));
  const [before, after] = [origins.slice(0, place), origins.slice(place + 1)];
  const usual = usualLayout(assertion, challenge);
  const shape = (usual ? 0 : VERBATIM) | (pins ? 0 : UNPINNED) | (before.length << 2) | (after.length << 4);
  const signed = usual ?? concat([sized(assertion.authenticatorData), sized(assertion.clientDataJSON)]);
  return concat([numberToHex(shape, { size: 1 }), slice(key, 0, 64), assertion.signature, ...before, ...after, signed]);
}

/** What browsers write for an `https` page on the default port, without the parts that the account can rebuild. */
function usualLayout({ authenticatorData, clientDataJSON }: Assertion, challenge: Hex): Hex | undefined {
  const usual =
    /^\{"type":"webauthn\.get","challenge":"([^"]*)","origin":"https:\/\/([^"]*)","crossOrigin":false(.*)\}$/s;
  const [, asked, host = "", further = ""] = usual.exec(hexToBinary(clientDataJSON)) ?? [];
  if (asked !== hexToBase64Url(challenge) || size(authenticatorData) !== HEADER_LENGTH) return undefined;
  const rpIdHash = slice(authenticatorData, 0, 32);
  const rpIdStart = [...host].findIndex((_, start) => sha256(binaryToHex(host.slice(start))) === rpIdHash);
  if (rpIdStart < 0) return undefined;
  return concat([
    slice(authenticatorData, 32),
    sized(binaryToHex(host)),
    varint(rpIdStart),
    sized(binaryToHex(further)),
  ]);
}

/** The `signatureData` that the passkey validator takes. */
export function encodeAbiAssertion({ authenticatorData, clientDataJSON, signature }: Assertion): Hex {
  return encodeAbiParameters(parseAbiParameters("bytes, bytes, uint256, uint256, uint256, uint256"), [
    authenticatorData,
    clientDataJSON,
    BigInt(memberOffset(clientDataJSON, "challenge")),
    BigInt(memberOffset(clientDataJSON, "type")),
    hexToBigInt(slice(signature, 0, 32)),
    hexToBigInt(slice(signature, 32)),
  ]);
}

/**
 * Costs more than any assertion with up to `maxClientDataLength` bytes of client data. It takes the verbatim layout,
 * has escapes to undo and a high `s`, and its filler does not compress.
 *
 * It names a relying party and an origin that `key` is pinned to. For others the account would read the whole key,
 * and a bundler would then underestimate a call that reads it too.
 */
export function stubAssertion(
  key: Hex,
  origins: readonly string[],
  maxClientDataLength = USUAL_MAX_CLIENT_DATA,
): Assertion {
  // Parsing these costs more than the one hash that the usual layout adds.
  const SPARE_BYTES = 96;
  const PRESENT_AND_VERIFIED = "0x05";
  const END = '"}';

  const pins = pinsOf(key);
  const listed = origins.find((origin) => pins?.originHashes.includes(hashOrigin(origin))) ?? "https://";
  const origin = JSON.stringify(listed).replaceAll("/", "\\/");
  const filler = hashChain("stub");
  const start = `{"type":"webauthn.get","challenge":"${hexToBase64Url(filler())}","origin":${origin},"crossOrigin":false,"filler":"\\/`;
  const length = Math.max(start.length, maxClientDataLength + SPARE_BYTES - END.length);
  let json = start;
  while (json.length < length) json += hexToBase64Url(filler());

  const noise = hashChain("stub signature");
  const scalar = () => bytesToHex(hexToBytes(noise()).map((byte, index) => (index === 0 ? 0xaa : byte || 1)));
  return {
    authenticatorData: concat([pins?.rpIdHash ?? scalar(), PRESENT_AND_VERIFIED, slice(scalar(), 0, 4)]),
    clientDataJSON: stringToHex(json.slice(0, length) + END),
    signature: concat([scalar(), scalar()]),
  };
}

/** Each call gives the next of an endless row of words. */
function hashChain(seed: string): () => Hex {
  let word = stringToHex(seed);
  return () => {
    word = keccak256(word);
    return word;
  };
}
