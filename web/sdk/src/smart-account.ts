// What a policy's account, a session's account and a remote account have in common.

import { type Abi, type Address, type Client, concat, type Hex, isAddressEqual, type TypedDataDefinition } from "viem";
import {
  entryPoint07Abi,
  entryPoint07Address,
  entryPoint08Abi,
  entryPoint08Address,
  getUserOperationHash,
  getUserOperationTypedData,
  type SmartAccount,
  type SmartAccountImplementation,
  toSmartAccount,
  type UserOperation,
  type UserOperationRequest,
} from "viem/account-abstraction";
import { estimateGas, getChainId, getCode } from "viem/actions";
import type { ApprovalRequest } from "./approvers/types.js";
import { decodeCalls, encodeCalls, isWrapped, mayCall } from "./calls.js";
import { nestMessage, nestTypedData } from "./erc7739.js";
import { AccountNotDeployedError, InvalidArgumentError } from "./errors.js";
import { stileAccountAbi } from "./generated/abi.js";
import { isRechecked, type Seat } from "./seating.js";
import { collectSignature, stubSignature } from "./signature.js";
import { operationSubject } from "./subject.js";
import { type AccountRef, typedRequest } from "./typed-data.js";
import type { Call } from "./types.js";
import { readContract } from "./untrusted/contracts.js";

type Implementation<extend extends object> = SmartAccountImplementation<Abi, "0.7" | "0.8", extend, false>;
export type EntryPoint = Implementation<object>["entryPoint"];
export type AccountClient = Implementation<object>["client"];
export type SmartAccountWith<extend extends object> = SmartAccount<Implementation<extend>>;

/** Whoever approves for an account. The policy can change at any time, so nothing of it is kept. */
export type Signer = {
  /** Whether an operation's calls must go behind `executeUserOp`. */
  isRechecked(): Promise<boolean>;
  stub(): Promise<Hex>;
  sign(request: ApprovalRequest): Promise<Hex>;
  /** The gas limits that a bundler's estimate from `stub` could get wrong. */
  estimateGas?(operation: UserOperationRequest): Promise<Partial<GasLimits>>;
};

export type GasLimits = Record<"callGasLimit" | "preVerificationGas" | "verificationGasLimit", bigint>;

/** A signer whose keys are at hand. */
export function seatedSigner(getSeats: () => Promise<readonly Seat[]>): Signer {
  return {
    isRechecked: async () => (await getSeats()).some(isRechecked),
    stub: async () => stubSignature(await getSeats()),
    sign: async (request) => collectSignature(await getSeats(), request),
  };
}

export async function buildSmartAccount<extend extends { chainId: number }>(parameters: {
  client: AccountClient;
  address: Address;
  entryPoint: EntryPoint;
  /** The factory's call, if the settings are known. */
  creation: Call | undefined;
  signer: Signer;
  extend: extend;
}): Promise<SmartAccountWith<extend>> {
  const { client, address, entryPoint, creation, signer, extend } = parameters;
  const self = { address, chainId: extend.chainId };
  const implementation: Implementation<extend> = {
    client,
    entryPoint,
    extend,
    getAddress: async () => address,
    getFactoryArgs: async () => ({ factory: creation?.to, factoryData: creation?.data }),
    encodeCalls: async (calls) => encodeCalls(calls, await signer.isRechecked()),
    decodeCalls: async (data) => decodeCalls(data),
    getStubSignature: () => signer.stub(),
    signMessage: ({ message }) => signer.sign(nestMessage(self, message)),
    async signTypedData(typedData) {
      const { request, suffix } = nestTypedData(self, typedData as TypedDataDefinition);
      return concat([await signer.sign(request), suffix]);
    },
    async signUserOperation({ chainId = self.chainId, ...operation }) {
      if (chainId !== self.chainId) {
        throw new InvalidArgumentError(`This account was opened on chain ${self.chainId}, not ${chainId}.`);
      }
      const userOperation = { ...operation, sender: address } as UserOperation<"0.8">;
      return signer.sign(operationRequest(self, entryPoint, userOperation));
    },
    userOperation: {
      async estimateGas(operation) {
        const limits = await signer.estimateGas?.(operation);
        const { callData: data, callGasLimit, factory } = operation;
        if (!data || callGasLimit !== undefined || factory || isWrapped(data) || !mayCall(data, address)) return limits;
        // Validating a stub reads the signers' records, which the usual signers' real signature spares. A bundler finds
        // them warm, and so underestimates a call by which the account reads them itself. The node does not.
        const ownCall = { account: entryPoint.address, to: address, data };
        return { ...limits, callGasLimit: await estimateGas(client, ownCall) };
      },
    },
  };
  const account = (await toSmartAccount(implementation)) as unknown as SmartAccountWith<extend>;
  // viem would take a new nonce key for each operation, and each would pay for a new storage slot.
  return { ...account, getNonce: (options) => account.getNonce({ key: options?.key ?? 0n }) };
}

/** Only EntryPoint 0.8 hashes an operation as typed data. */
export function operationRequest(account: AccountRef, entryPoint: EntryPoint, userOperation: UserOperation<"0.8">) {
  const hashed = { chainId: account.chainId, entryPointAddress: entryPoint.address, userOperation };
  const subject = operationSubject(entryPoint.address, userOperation);
  if (entryPoint.version === "0.8") {
    return typedRequest(account, getUserOperationTypedData(hashed) as TypedDataDefinition, subject);
  }
  const hash = getUserOperationHash({ ...hashed, entryPointVersion: "0.7" });
  return { account: account.address, chainId: account.chainId, hash, subject } satisfies ApprovalRequest;
}

export function entryPointAt(address: Address): EntryPoint {
  if (isAddressEqual(address, entryPoint07Address)) return { abi: entryPoint07Abi, address, version: "0.7" };
  if (isAddressEqual(address, entryPoint08Address)) return { abi: entryPoint08Abi, address, version: "0.8" };
  throw new InvalidArgumentError(`${address} is neither EntryPoint 0.7 nor 0.8.`);
}

export async function readEntryPoint(client: Client, address: Address): Promise<EntryPoint> {
  if (!(await hasCode(client, address))) throw new AccountNotDeployedError(address);
  return entryPointAt(await readContract(client, { address, abi: stileAccountAbi, functionName: "entryPoint" }));
}

export async function hasCode(client: Client, address: Address): Promise<boolean> {
  return Boolean(await getCode(client, { address }));
}

export async function chainIdOf(client: Client): Promise<number> {
  return client.chain?.id ?? getChainId(client);
}
