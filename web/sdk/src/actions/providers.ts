import { encodeFunctionData, isAddressEqual, parseEventLogs } from "viem";
import type { UserOperationReceipt } from "viem/account-abstraction";
import { operationSeats, prepareDeployment, type StileAccount } from "../account.js";
import { stileAccountAbi as abi } from "../generated/abi.js";
import type { Call } from "../types.js";
import { isValidatorReady } from "../validators.js";

/**
 * The transactions, in order, after which the account accepts its approvers' validators in an operation. Usually
 * there are none. Anyone may send them.
 */
export async function prepareValidatorCaching(account: StileAccount): Promise<Call[]> {
  const calls: Call[] = [];
  for (const seat of await operationSeats(account)) {
    if (seat.place !== "factor") continue;
    const stub = seat.approver.stub(seat.factor);
    if (stub.type !== "provider" || (await isValidatorReady(account, seat.factor, stub.validator))) continue;
    const data = encodeFunctionData({ abi, functionName: "setValidator", args: [stub.validator, BigInt(seat.id)] });
    calls.push({ to: account.address, data });
  }
  const deployment = calls.length > 0 && (await prepareDeployment(account));
  return deployment ? [deployment, ...calls] : calls;
}

/**
 * Whether an operation's calls ran. `receipt.success` does not say: an account stops an operation whose validator
 * was revoked without reverting, so that the eviction lasts.
 */
export function wasExecuted(
  receipt: Pick<UserOperationReceipt, "success" | "sender" | "userOpHash" | "logs">,
): boolean {
  const stops = parseEventLogs({
    abi,
    eventName: "OperationStopped",
    args: { userOpHash: receipt.userOpHash },
    logs: receipt.logs,
  });
  return receipt.success && !stops.some(({ address }) => isAddressEqual(address, receipt.sender));
}
