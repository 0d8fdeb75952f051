import { type Address, type Client, getAddress, type Hex, isAddressEqual, size, slice } from "viem";
import { RepeatedKeyError } from "./errors.js";
import { contractOf, FactorKind, lowercase, Role } from "./factor.js";
import { stileAccountAbi } from "./generated/abi.js";
import type { AccountConfig, AuthFactor, Deployment, Factor, Hook, Thresholds } from "./types.js";
import { readContract } from "./untrusted/contracts.js";

/** Who may approve. */
export type Policy = {
  /** Factors and guardians, by rising id. */
  readonly factors: readonly AuthFactor[];
  readonly thresholds: Thresholds;
  /** Each must approve too. */
  readonly hooks: readonly Address[];
};

export async function readPolicy(client: Client, address: Address): Promise<Policy> {
  const account = { address, abi: stileAccountAbi };
  const [factors, thresholds, hooks] = await Promise.all([
    readContract(client, { ...account, functionName: "getAuthFactors" }),
    readContract(client, { ...account, functionName: "getThresholds" }),
    readContract(client, { ...account, functionName: "getHooks" }),
  ]);
  return { factors, thresholds, hooks: hooks.map(({ hook }) => hook) };
}

/** The policy that an account will have once it is deployed. */
export function initialPolicy(config: AccountConfig): Policy {
  const { firstFactors, secondFactors, guardians, thresholds, hooks } = config;
  return {
    factors: numberFactors(firstFactors, secondFactors, guardians),
    thresholds: {
      first: thresholds.first || 1,
      second: thresholds.second || Math.min(secondFactors.length, 1),
      guardians: thresholds.guardians,
    },
    hooks: hooks.map(({ hook }) => getAddress(hook)),
  };
}

/** Counts from 0, in the order in which an account gives out ids. */
export function numberFactors(
  first: readonly Factor[],
  second: readonly Factor[],
  guardians: readonly Factor[],
): AuthFactor[] {
  const inRole = (role: Role, factors: readonly Factor[]) => factors.map((factor) => ({ role, factor }));
  const all = [...inRole(Role.first, first), ...inRole(Role.second, second), ...inRole(Role.guardian, guardians)];
  return all.map((entry, id) => ({ id, ...entry }));
}

/** The key that `hooks` give the 2FA hook, if it is among them. */
export function newHookKey(deployment: Deployment, hooks: readonly Hook[]): Address | undefined {
  const initData = hooks.find(({ hook }) => isAddressEqual(hook, deployment.crypto2faHook))?.initData;
  return initData && size(initData) >= 20 ? slice(initData, 0, 20) : undefined;
}

/** An account cannot see the keys behind the 2FA hook and the passkey validator, so it would let them repeat. */
export function assertDistinctKeys(deployment: Deployment, factors: readonly Factor[], hookKey: Address | undefined) {
  const secretOf = (factor: Factor): Hex | undefined => {
    if (factor.kind === FactorKind.ecdsa) return factor.key;
    // Of a passkey only `x` counts: whoever holds a key also holds its negation.
    if (factor.kind === FactorKind.passkey) return slice(factor.key, 0, 32);
    const isPasskey =
      factor.kind === FactorKind.contract && contractOf(factor) === lowercase(deployment.passkeyValidator);
    return isPasskey ? slice(factor.key, 20, 52) : undefined;
  };
  const keys = [hookKey, ...factors.map(secretOf)].flatMap((key) => (key ? [lowercase(key)] : []));
  const repeated = keys.find((key, index) => keys.indexOf(key) !== index);
  if (repeated) throw new RepeatedKeyError(repeated);
}
