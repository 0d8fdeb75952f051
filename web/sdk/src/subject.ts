// What is to be approved, as JSON. A service takes nothing less: from a bare hash it could tell the user nothing.

import { type Address, type Hex, type SignableMessage, stringify, stringToHex, toHex } from "viem";
import { formatUserOperationRequest, type RpcUserOperation, type UserOperation } from "viem/account-abstraction";

/** An operation as ERC-7769 spells it, without its signature. */
type UnsignedRpcOperation = Omit<RpcUserOperation<"0.7">, "signature">;

export type OperationSubject = {
  readonly type: "operation";
  readonly entryPoint: Address;
  readonly userOp: UnsignedRpcOperation;
};

export type Subject =
  | OperationSubject
  /** The account's calldata for a batch, a proposal, a veto, a freeze or its end, with empty signatures. */
  | { readonly type: "call"; readonly data: Hex }
  /** The bytes of an EIP-191 message. */
  | { readonly type: "message"; readonly message: Hex }
  /** An app's data, as `eth_signTypedData_v4` takes it. */
  | { readonly type: "typedData"; readonly typedData: Record<string, unknown> };

/** Only what the operation's hash covers: a bundler's estimate has a paymaster's limits even without a paymaster. */
export function operationSubject(entryPoint: Address, operation: UserOperation<"0.8">): OperationSubject {
  const { sender, nonce, callData, factory, factoryData = "0x", paymaster, paymasterData = "0x" } = operation;
  const { callGasLimit, verificationGasLimit, preVerificationGas, maxFeePerGas, maxPriorityFeePerGas } = operation;
  const { paymasterVerificationGasLimit = 0n, paymasterPostOpGasLimit = 0n } = operation;
  const userOp = formatUserOperationRequest({
    ...{ sender, nonce, callData },
    ...{ callGasLimit, verificationGasLimit, preVerificationGas, maxFeePerGas, maxPriorityFeePerGas },
    ...(factory && { factory, factoryData }),
    ...(paymaster && { paymaster, paymasterData, paymasterVerificationGasLimit, paymasterPostOpGasLimit }),
  });
  return { type: "operation", entryPoint, userOp: userOp as UnsignedRpcOperation };
}

export function messageSubject(message: SignableMessage): Subject {
  if (typeof message === "string") return { type: "message", message: stringToHex(message) };
  return { type: "message", message: typeof message.raw === "string" ? message.raw : toHex(message.raw) };
}

/** Big numbers become decimal text. */
export function typedDataSubject(typedData: Record<string, unknown>): Subject {
  return { type: "typedData", typedData: JSON.parse(stringify(typedData)) };
}
