import { existsSync, readFileSync } from "node:fs";
import { decode, encode } from "cborg";
import { bytesToHex, concat, type Hex, hexToBytes } from "viem";
import { expect, test } from "vitest";
import { InvalidPasskeyResponseError, parseRegistration, UnsupportedAlgorithmError } from "../src/index.js";

type Vector = {
  id: string;
  attestationObject: Hex;
  credentialId: Hex;
  flags: Hex;
  alg: number;
  expect: string;
  x: Hex;
  y: Hex;
};

const VECTORS = new URL("../../../../shared/vectors/webauthn-registrations.json", import.meta.url);
const NAMES: Record<number, string> = { [-8]: "EdDSA", [-35]: "ES384", [-257]: "RS256" };

test.skipIf(!existsSync(VECTORS))(
  "15 recorded registrations give their key, or a refusal that names the algorithm",
  () => {
    const vectors: Vector[] = JSON.parse(readFileSync(VECTORS, "utf8"));

    expect(vectors).toHaveLength(15);
    for (const vector of vectors) {
      const parse = () => parseRegistration(vector.attestationObject);
      if (vector.expect === "refuse") {
        expect(parse, vector.id).toThrow(new UnsupportedAlgorithmError(`${NAMES[vector.alg]} (${vector.alg})`));
        continue;
      }
      const has = (flag: number) => (Number(vector.flags) & flag) !== 0;
      expect(parse(), vector.id).toMatchObject({
        id: Buffer.from(hexToBytes(vector.credentialId)).toString("base64url"),
        publicKey: concat([vector.x, vector.y]),
        isUserVerified: has(0x04),
        isSyncable: has(0x08),
        isSynced: has(0x10),
      });
    }
  },
);

/** The generator of P-256. */
const X = "0x6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296";
const Y = "0x4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5";

function attestationObject({ curve = 1, y = Y as Hex, flags = 0x45 } = {}) {
  const key = new Map<number, unknown>([
    [1, 2],
    [3, -7],
    [-1, curve],
    [-2, hexToBytes(X)],
    [-3, hexToBytes(y)],
  ]);
  const authData = Buffer.concat([
    Buffer.alloc(32),
    Buffer.of(flags),
    Buffer.alloc(20),
    Buffer.of(0, 1, 7),
    encode(key),
  ]);
  return encode({ fmt: "none", attStmt: {}, authData });
}

test("a key off the curve, on another curve, or not announced is refused", () => {
  const parse = (change = {}) => parseRegistration(bytesToHex(attestationObject(change)));

  expect(parse().publicKey).toBe(concat([X, Y]));
  expect(() => parse({ y: X })).toThrow(InvalidPasskeyResponseError);
  expect(() => parse({ flags: 0x05 })).toThrow(new InvalidPasskeyResponseError("it holds no credential"));
  expect(() => parse({ curve: 8 })).toThrow(new UnsupportedAlgorithmError("ES256 on another curve (-7)"));
});

test("authenticator data that is cut short anywhere is refused", () => {
  const object = decode(attestationObject());

  for (let length = 0; length < object.authData.length; length++) {
    const cut = bytesToHex(encode({ ...object, authData: object.authData.subarray(0, length) }));
    expect(() => parseRegistration(cut)).toThrow(InvalidPasskeyResponseError);
  }
});
