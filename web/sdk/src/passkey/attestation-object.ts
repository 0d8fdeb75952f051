import { p256 } from "@noble/curves/nist.js";
import { decode, decodeFirst } from "cborg";
import { bytesToHex, concatBytes, type Hex, hexToBytes } from "viem";
import { hexToBase64Url } from "../bytes.js";
import { InvalidPasskeyResponseError, StileError, UnsupportedAlgorithmError } from "../errors.js";
import type { Passkey } from "./key.js";
import { HEADER_LENGTH, readFlags } from "./signed-data.js";

/** What an authenticator says of a new credential. Nothing in it is proven. */
export type Registration = Pick<Passkey, "id" | "publicKey" | "isSyncable" | "isSynced"> & {
  /** The model that it claims to be, as a UUID. */
  readonly aaguid: string;
  readonly isUserVerified: boolean;
};

export const ES256 = -7;
const COSE = { keyType: 1, algorithm: 3, curve: -1, x: -2, y: -3 };
const EC2 = 2;
const P256 = 1;

const ALGORITHM_NAMES = new Map([
  [ES256, "ES256 on another curve"],
  [-8, "EdDSA"],
  [-35, "ES384"],
  [-36, "ES512"],
  [-37, "PS256"],
  [-47, "ES256K"],
  [-257, "RS256"],
  [-258, "RS384"],
  [-259, "RS512"],
  [-65535, "RS1"],
]);

const CBOR = { useMaps: true, rejectDuplicateMapKeys: true };

/** Reads the credential in a WebAuthn `attestationObject`, for an app that runs the registration itself. */
export function parseRegistration(attestationObject: Hex): Registration {
  return readAttestationObject(attestationObject).registration;
}

export function readAttestationObject(attestationObject: Hex) {
  try {
    const object: Map<string, unknown> = decode(hexToBytes(attestationObject), CBOR);
    const data = asBytes(object.get("authData"));
    const [format, statement] = [String(object.get("fmt")), object.get("attStmt")];
    return { format, statement, authenticatorData: bytesToHex(data), registration: readCredential(data) };
  } catch (error) {
    throw error instanceof StileError
      ? error
      : new InvalidPasskeyResponseError("its attestation object is malformed", error);
  }
}

export function asBytes(value: unknown): Uint8Array<ArrayBuffer> {
  if (!(value instanceof Uint8Array)) throw new TypeError("A byte string is missing.");
  return Uint8Array.from(value);
}

/** After the header: `aaguid (16) ‖ length (2) ‖ id ‖ COSE key`, then any extensions. */
function readCredential(data: Uint8Array<ArrayBuffer>): Registration {
  const { hasCredential, isUserVerified, isSyncable, isSynced } = readFlags(bytesToHex(data));
  if (!hasCredential) throw new InvalidPasskeyResponseError("it holds no credential");
  const idStart = HEADER_LENGTH + 18;
  const idEnd = idStart + new DataView(data.buffer).getUint16(idStart - 2);
  const aaguid = bytesToHex(data.subarray(HEADER_LENGTH, HEADER_LENGTH + 16));
  return {
    id: hexToBase64Url(bytesToHex(data.subarray(idStart, idEnd))),
    publicKey: readKey(decodeFirst(data.subarray(idEnd), CBOR)[0]),
    aaguid: aaguid.replace(/^0x(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
    isUserVerified,
    isSyncable,
    isSynced,
  };
}

function readKey(key: Map<number, unknown>): Hex {
  const algorithm = Number(key.get(COSE.algorithm));
  if (algorithm !== ES256 || key.get(COSE.keyType) !== EC2 || key.get(COSE.curve) !== P256) {
    throw new UnsupportedAlgorithmError(`${ALGORITHM_NAMES.get(algorithm) ?? "an unknown algorithm"} (${algorithm})`);
  }
  const point = concatBytes([asBytes(key.get(COSE.x)), asBytes(key.get(COSE.y))]);
  // Throws for a point that is off the curve, or of the wrong length.
  p256.ProjectivePoint.fromHex(concatBytes([Uint8Array.of(0x04), point]));
  return bytesToHex(point);
}
