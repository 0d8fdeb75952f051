// offchain/client/src/account/cases.rs holds Rust to the same cases. Structs are given in their ABI encoding.

import {
  concat,
  decodeAbiParameters,
  getAbiItem,
  type Hex,
  hashTypedData,
  parseAbiParameters,
  type TypedDataDefinition,
} from "viem";
import { describe, expect, test } from "vitest";
import { nestMessage, nestTypedData } from "../src/erc7739.js";
import {
  stileAccountAbi as abi,
  computeAccountAddress,
  hashIdentity,
  InvalidArgumentError,
  type Proof,
} from "../src/index.js";
import { encodeAbiAssertion } from "../src/passkey/proof.js";
import { encodeSignature, type PlacedProof } from "../src/signature.js";
import { entryPointAt, operationRequest } from "../src/smart-account.js";
import { accountTypedData, type MessageType } from "../src/typed-data.js";
import json from "./cases.json" with { type: "json" };

/** Types every string as hex, which most of them are. */
type AsHex<T> = T extends string ? Hex : { [key in keyof T]: AsHex<T[key]> };
const cases = json as AsHex<typeof json>;
const { account } = cases;

const STRUCTS = {
  Batch: parseAbiParameters("((address target, uint256 value, bytes data)[] calls, uint256 nonce, uint64 deadline)")[0],
  Freeze: getAbiItem({ abi, name: "freeze" }).inputs[0],
  Proposal: getAbiItem({ abi, name: "finishRecovery" }).inputs[0],
  SessionOperation: parseAbiParameters("(uint32 id, bytes32 userOpHash)")[0],
  Unfreeze: getAbiItem({ abi, name: "unfreeze" }).inputs[0],
  Veto: getAbiItem({ abi, name: "vetoRecovery" }).inputs[0],
  Voucher: parseAbiParameters("(address provider, bytes32 name, bytes32 hash, uint64 expiry)")[0],
};

describe("TypeScript gives the same bytes as Rust", () => {
  test.each(cases.addresses)("the address of $name", ({ config, nonce, address, ...deployment }) => {
    const [decoded] = decodeAbiParameters(getAbiItem({ abi, name: "initialize" }).inputs, config);

    expect(computeAccountAddress({ deployment, config: decoded, nonce: BigInt(nonce) })).toBe(address);
  });

  test.each(json.messages)("the digest of a $type", ({ type, encoded, digest }) => {
    const [message] = decodeAbiParameters([STRUCTS[type as keyof typeof STRUCTS]], encoded as Hex);

    expect(hashTypedData(accountTypedData(account, type as MessageType, message))).toBe(digest);
  });

  test.each(cases.operations)(
    "the hash of an operation for $entryPoint",
    ({ entryPoint, hash, factory, factoryData, callData, ...numbers }) => {
      const limits = Object.fromEntries(Object.entries(numbers).map(([name, value]) => [name, BigInt(value)]));
      const operation = { sender: account.address, factory, factoryData, callData, ...limits };

      expect(operationRequest(account, entryPointAt(entryPoint), operation as never).hash).toBe(hash);
    },
  );

  test.each(cases.personalMessages)("the nested digest of $text", ({ text, digest }) => {
    expect(nestMessage(account, text).hash).toBe(digest);
  });

  test.each(cases.typedData)("nested typed data: $name", ({ data, appHash, digest, inner, signature }) => {
    const { request, suffix } = nestTypedData(account, data as unknown as TypedDataDefinition);

    expect(hashTypedData(data as unknown as TypedDataDefinition)).toBe(appHash);
    expect([request.hash, concat([inner, suffix])]).toEqual([digest, signature]);
  });

  test.each(cases.signatures)("the signature of $name", ({ hash, proofs, signature }) => {
    const placed = proofs.map(({ place, id, ...proof }) => {
      const expiry = "expiry" in proof && { expiry: BigInt(Number(proof.expiry)) };
      return { place, id, proof: { ...proof, ...expiry } } as unknown as PlacedProof;
    });

    expect(encodeSignature(hash, placed)).toBe(signature);
  });

  test.each(cases.abiAssertions)("the ABI form of $name", ({ assertion, encoded }) => {
    expect(encodeAbiAssertion(assertion)).toBe(encoded);
  });

  test("the name of an identity", () => {
    expect(hashIdentity(cases.identity)).toBe(cases.identity.name);
  });
});

test("a short salt, and an expiry that a proof cannot hold, are refused", () => {
  const signature = `0x${"11".repeat(64)}1b` as const;

  expect(() => hashIdentity({ identity: "ada@example.com", salt: "0x01" })).toThrow(InvalidArgumentError);
  for (const expiry of [0n, 1n << 40n]) {
    const proof: Proof = { type: "provider", validator: account.address, expiry, signature };
    expect(() => encodeSignature("0x", [{ place: "factor", id: 0, proof }])).toThrow(InvalidArgumentError);
  }
});
