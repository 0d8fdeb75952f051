// The operation in a stranger's request.

import { type Address, isAddressEqual } from "viem";
import { formatUserOperation, type RpcUserOperation, type UserOperation } from "viem/account-abstraction";
import { isAnyAddress, isBytes, isObject, isText, type JsonObject, printable } from "../untrusted/values.js";
import { InvalidAuthenticationRequestError } from "./errors.js";

const quantity = (digits: number) => (value: unknown) =>
  isText(value) && new RegExp(`^0x[0-9a-fA-F]{1,${digits}}$`).test(value);
const isWord = quantity(64);
const isGas = quantity(32);

/** An account that has metadata is deployed, so there is no factory. */
const FIELDS = {
  sender: isAnyAddress,
  nonce: isWord,
  callData: isBytes,
  callGasLimit: isGas,
  verificationGasLimit: isGas,
  preVerificationGas: isGas,
  maxFeePerGas: isGas,
  maxPriorityFeePerGas: isGas,
};
const PAYMASTER_FIELDS = {
  paymaster: isAnyAddress,
  paymasterData: isBytes,
  paymasterVerificationGasLimit: isGas,
  paymasterPostOpGasLimit: isGas,
};

type Expected = { address: Address; chainId: number; entryPoint: { address: Address } };

/** Fails unless it is a well-formed operation of this account, on its chain and its EntryPoint. */
export function readOperation({ chainId, entrypoint, userOp }: JsonObject, account: Expected): UserOperation<"0.8"> {
  if (!isWord(chainId) || BigInt(chainId as string) !== BigInt(account.chainId)) {
    throw new InvalidAuthenticationRequestError(`it is not for chain ${account.chainId}`);
  }
  if (!isAnyAddress(entrypoint) || !isAddressEqual(entrypoint, account.entryPoint.address)) {
    throw new InvalidAuthenticationRequestError(`it is not for the EntryPoint ${account.entryPoint.address}`);
  }
  // Other clients write `null` for what is absent, and `0x` for no signature.
  const isAbsent = ([name, value]: [string, unknown]) => value === null || (name === "signature" && value === "0x");
  const given = Object.fromEntries(Object.entries(isObject(userOp) ? userOp : {}).filter((field) => !isAbsent(field)));
  const defaults = { paymasterData: "0x", paymasterVerificationGasLimit: "0x0", paymasterPostOpGasLimit: "0x0" };
  const fields: JsonObject = "paymaster" in given ? { ...defaults, ...given } : given;
  const formats = "paymaster" in given ? { ...FIELDS, ...PAYMASTER_FIELDS } : FIELDS;

  const surplus = Object.keys(fields).find((name) => !Object.hasOwn(formats, name));
  if (surplus !== undefined)
    throw new InvalidAuthenticationRequestError(`userOp must not have ${printable(surplus, 40)}`);
  for (const [name, isValid] of Object.entries(formats)) {
    if (!isValid(fields[name])) throw new InvalidAuthenticationRequestError(`userOp.${name} is missing or malformed`);
  }
  const operation = formatUserOperation({ ...(fields as RpcUserOperation), signature: "0x" }) as UserOperation<"0.8">;
  if (!isAddressEqual(operation.sender, account.address)) {
    throw new InvalidAuthenticationRequestError(`it is not for the account ${account.address}`);
  }
  return operation;
}

/** The most that the account, or the paymaster, can be charged. */
export function maxFeeOf(operation: UserOperation<"0.8">): bigint {
  const { callGasLimit, verificationGasLimit, preVerificationGas, maxFeePerGas } = operation;
  const { paymasterVerificationGasLimit = 0n, paymasterPostOpGasLimit = 0n } = operation;
  const paymasterGas = paymasterVerificationGasLimit + paymasterPostOpGasLimit;
  return (callGasLimit + verificationGasLimit + preVerificationGas + paymasterGas) * maxFeePerGas;
}
