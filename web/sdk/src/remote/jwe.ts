// Compact JWEs of JSON objects: ECDH-ES on P-256, with A256GCM.

import { p256 } from "@noble/curves/nist.js";
import { CompactEncrypt, compactDecrypt } from "jose";
import { bytesToHex, concat, type Hex, hexToBytes, slice, stringToBytes } from "viem";
import { base64UrlToHex, hexToBase64Url } from "../bytes.js";
import { InvalidArgumentError } from "../errors.js";
import { isBytes, isObject, isText, type JsonObject, parseObject } from "../untrusted/values.js";

const HEADER = { alg: "ECDH-ES", enc: "A256GCM" } as const;

export type PublicJwk = { readonly kty: "EC"; readonly crv: "P-256"; readonly x: string; readonly y: string };

/** A private key's 32 bytes. */
export function generateKey(): Hex {
  return bytesToHex(p256.utils.randomPrivateKey());
}

export function publicJwkOf(key: Hex): PublicJwk {
  if (!isBytes(key, 32) || !p256.utils.isValidPrivateKey(hexToBytes(key))) {
    throw new InvalidArgumentError("An authenticator's key is a P-256 private key, as 32 bytes in hex.");
  }
  const point = bytesToHex(p256.getPublicKey(hexToBytes(key), false));
  return { kty: "EC", crv: "P-256", x: hexToBase64Url(slice(point, 1, 33)), y: hexToBase64Url(slice(point, 33)) };
}

/** `undefined` unless it is a point of P-256, without its private part. */
export function readPublicJwk(value: unknown): PublicJwk | undefined {
  if (!isObject(value) || value.kty !== "EC" || value.crv !== "P-256" || "d" in value) return undefined;
  const { x, y } = value;
  if (!isCoordinate(x) || !isCoordinate(y)) return undefined;
  try {
    p256.ProjectivePoint.fromHex(hexToBytes(concat(["0x04", base64UrlToHex(x), base64UrlToHex(y)])));
    return { kty: "EC", crv: "P-256", x, y };
  } catch {
    return undefined;
  }
}

/** jose freezes the key that it is given, hence the copy. */
export function seal(content: object, recipient: PublicJwk): Promise<string> {
  return new CompactEncrypt(stringToBytes(JSON.stringify(content)))
    .setProtectedHeader(HEADER)
    .encrypt({ ...recipient });
}

/** `undefined` unless it is a JSON object that was sealed to `key`, with these algorithms and no compression. */
export async function unseal(jwe: unknown, key: Hex): Promise<JsonObject | undefined> {
  if (!isText(jwe)) return undefined;
  const privateJwk = { ...publicJwkOf(key), d: hexToBase64Url(key) };
  const only = { keyManagementAlgorithms: [HEADER.alg], contentEncryptionAlgorithms: [HEADER.enc] };
  return compactDecrypt(jwe, privateJwk, { ...only, maxDecompressedLength: 0 }).then(
    ({ plaintext }) => parseObject(plaintext),
    () => undefined,
  );
}

function isCoordinate(value: unknown): value is string {
  return isText(value) && /^[\w-]{42}[AEIMQUYcgkosw048]$/.test(value);
}
