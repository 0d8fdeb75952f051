import { type Address, encodeFunctionData, isAddressEqual, parseEventLogs, slice } from "viem";
import type { UserOperationReceipt } from "viem/account-abstraction";
import { readContract } from "viem/actions";
import { benchOf, prepareDeployment, type StileAccount } from "../account.js";
import { contractOf } from "../factor.js";
import { stileAccountAbi as abi } from "../generated/abi.js";
import type { Call } from "../types.js";

/**
 * The transactions, in order, after which the account accepts its approvers' validators in an operation. Usually
 * there are none. Anyone may send them.
 */
export async function prepareValidatorCaching(account: StileAccount): Promise<Call[]> {
  const calls: Call[] = [];
  for (const seat of (await benchOf(account)).fullPolicy()) {
    if (seat.place !== "factor") continue;
    const stub = seat.approver.stub(seat.factor);
    if (stub.type !== "provider") continue;
    const isDefault = isAddressEqual(stub.validator, slice(seat.factor.key, 20, 40));
    if (isDefault || (await isReady(account, contractOf(seat.factor), stub.validator))) continue;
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

async function isReady(account: StileAccount, provider: Address, validator: Address): Promise<boolean> {
  const { client, address, creation } = account;
  if (creation && !(await account.isDeployed())) {
    const { validators } = creation.config;
    return validators.some((it) => isAddressEqual(it.provider, provider) && isAddressEqual(it.validator, validator));
  }
  const view = { address, abi, args: [provider, validator] } as const;
  const [isCached, isInFlight] = await Promise.all([
    readContract(client, { ...view, functionName: "isCachedValidator" }),
    readContract(client, { ...view, functionName: "isValidatorInFlight" }),
  ]);
  return isCached && !isInFlight;
}
