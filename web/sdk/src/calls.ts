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
  const data = isWrapped(callData) ? slice(callData, 4) : callData;
  const selector = data.slice(0, 10).toLowerCase();
  if (selector === toFunctionSelector("execute(address,uint256,bytes)")) {
    const [to, value, inner] = decodeFunctionData({ abi, data }).args as readonly [Address, bigint, Hex];
    return [{ to, value, data: inner }];
  }
  if (selector !== toFunctionSelector(getAbiItem({ abi, name: "executeBatch" }))) {
    throw new InvalidArgumentError(
      "Only the calldata of execute(address,uint256,bytes) or executeBatch can be decoded.",
    );
  }
  assertBatchFits(data.slice(10));
  const [batch] = decodeFunctionData({ abi, data }).args as readonly [readonly ReturnType<typeof toAbiCall>[]];
  return batch.map(({ target, value, data }) => ({ to: target, value, data }));
}

/** viem copies each call's data, so calls whose offsets overlap would make hundreds of megabytes of 100 kB. */
function assertBatchFits(digits: string): void {
  const wordAt = (offset: number) => Number.parseInt(digits.slice(2 * offset, 2 * offset + 64), 16);
  const list = wordAt(0) + 32;
  let left = digits.length / 2;
  for (let index = 0; index < wordAt(list - 32); index++) {
    const call = list + wordAt(list + 32 * index);
    left -= 32 + wordAt(call + wordAt(call + 64));
    // A word past the end is NaN.
    if (!(left >= 0)) throw new InvalidArgumentError("The batch's calls hold more than its calldata does.");
  }
}
