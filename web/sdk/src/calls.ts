// The calldata that asks an account to make calls.

import {
  type Address,
  concat,
  decodeFunctionData,
  encodeFunctionData,
  getAbiItem,
  type Hex,
  isAddressEqual,
  slice,
  toFunctionSelector,
} from "viem";
import { InvalidArgumentError } from "./errors.js";
import { stileAccountAbi as abi } from "./generated/abi.js";
import type { Call } from "./types.js";

const executeUserOp = () => toFunctionSelector(getAbiItem({ abi, name: "executeUserOp" }));

export function toAbiCall({ to, value = 0n, data = "0x" }: Call) {
  return { target: to, value, data };
}

/** Providers and session keys sign only what is behind `executeUserOp`, which checks them again. */
export function encodeCalls(calls: readonly Call[], isRechecked: boolean): Hex {
  const batch = calls.map(toAbiCall);
  const [only] = batch;
  const data =
    only && batch.length === 1
      ? encodeFunctionData({ abi, functionName: "execute", args: [only.target, only.value, only.data] })
      : encodeFunctionData({ abi, functionName: "executeBatch", args: [batch] });
  return isRechecked ? concat([executeUserOp(), data]) : data;
}

export function isWrapped(callData: Hex): boolean {
  return callData.startsWith(executeUserOp());
}

/** Calldata in any other form than `encodeCalls` gives may do anything. */
export function mayCall(callData: Hex, target: Address): boolean {
  try {
    return decodeCalls(callData).some(({ to }) => isAddressEqual(to, target));
  } catch {
    return true;
  }
}

export function decodeCalls(callData: Hex): Call[] {
  const call = decodeFunctionData({ abi, data: isWrapped(callData) ? slice(callData, 4) : callData });
  if (call.functionName === "executeBatch") {
    return call.args[0].map(({ target, value, data }) => ({ to: target, value, data }));
  }
  if (call.functionName === "execute" && call.args.length === 3) {
    const [to, value, data] = call.args;
    return [{ to, value, data }];
  }
  throw new InvalidArgumentError("Only the calldata of execute(address,uint256,bytes) or executeBatch can be decoded.");
}
