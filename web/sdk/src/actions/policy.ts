// Changing who may approve. The account makes these calls itself, in an operation or in a signed batch.

import { type Address, encodeFunctionData, isAddressEqual } from "viem";
import type { StileAccount } from "../account.js";
import { type PolicyChangeInput, toPolicyChange } from "../config.js";
import { crypto2faHookAbi, stileAccountAbi } from "../generated/abi.js";
import { assertDistinctKeys, newHookKey } from "../policy.js";
import type { Call, PolicyChange } from "../types.js";
import { readContract } from "../untrusted/contracts.js";

/** The call that edits factors, guardians, thresholds and hooks as one change. */
export async function preparePolicyChange(account: StileAccount, change: PolicyChangeInput): Promise<Call> {
  const args = [await checkChange(account, change)] as const;
  return {
    to: account.address,
    data: encodeFunctionData({ abi: stileAccountAbi, functionName: "changePolicy", args }),
  };
}

/** The call that starts the 2FA hook's day of waiting for `newKey`. */
export async function prepareCrypto2faChange(account: StileAccount, newKey: Address): Promise<Call> {
  await assertHookKeyIsDistinct(account, newKey);
  const data = encodeFunctionData({ abi: crypto2faHookAbi, functionName: "initiateChange2FA", args: [newKey] });
  return { to: account.deployment.crypto2faHook, data };
}

/** The call that puts the new key in place once that day is over. */
export async function prepareCrypto2faFinish(account: StileAccount): Promise<Call> {
  // The key may have become a factor's in the meantime.
  const [, , pendingKey] = await readHookRecord(account);
  await assertHookKeyIsDistinct(account, pendingKey);
  const data = encodeFunctionData({ abi: crypto2faHookAbi, functionName: "applyChange2FA" });
  return { to: account.deployment.crypto2faHook, data };
}

/** The whole change, unless one key would count twice after it. All else is for the account to refuse. */
export async function checkChange(account: StileAccount, input: PolicyChangeInput): Promise<PolicyChange> {
  const { deployment } = account;
  const change = toPolicyChange(input);
  const { factors, hooks } = await account.getPolicy();
  const kept = factors.filter(({ id }) => !change.remove.some((removal) => removal.id === id));
  const has2fa = (list: readonly Address[]) => list.some((hook) => isAddressEqual(hook, deployment.crypto2faHook));
  const keepsHook = has2fa(hooks) && !has2fa(change.removeHooks);
  assertDistinctKeys(
    deployment,
    [...kept.map(({ factor }) => factor), ...change.addFirst, ...change.addSecond, ...change.addGuardians],
    keepsHook ? await currentHookKey(account) : newHookKey(deployment, change.addHooks),
  );
  return change;
}

async function assertHookKeyIsDistinct(account: StileAccount, key: Address) {
  const { factors } = await account.getPolicy();
  assertDistinctKeys(
    account.deployment,
    factors.map(({ factor }) => factor),
    key,
  );
}

async function currentHookKey(account: StileAccount): Promise<Address | undefined> {
  const { creation, deployment } = account;
  if (creation && !(await account.isDeployed())) return newHookKey(deployment, creation.config.hooks);
  const [, key] = await readHookRecord(account);
  return key;
}

function readHookRecord({ client, address, deployment }: StileAccount) {
  const hook = { address: deployment.crypto2faHook, abi: crypto2faHookAbi };
  return readContract(client, { ...hook, functionName: "user2FA", args: [address] });
}
