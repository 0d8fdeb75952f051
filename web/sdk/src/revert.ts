import { BaseError, ContractFunctionRevertedError } from "viem";

/** The name of the error that a contract reverted with; `undefined` if `error` is anything else. */
export function revertName(error: unknown): string | undefined {
  const cause = error instanceof BaseError && error.walk((it) => it instanceof ContractFunctionRevertedError);
  return cause instanceof ContractFunctionRevertedError ? (cause.data?.errorName ?? cause.signature) : undefined;
}
