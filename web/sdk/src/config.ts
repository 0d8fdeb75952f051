import {
  type Address,
  concat,
  encodeFunctionData,
  getCreate2Address,
  type Hex,
  keccak256,
  numberToHex,
  pad,
  size,
} from "viem";
import { entryPoint07Address } from "viem/account-abstraction";
import { stileAccountAbi } from "./generated/abi.js";
import type { AccountConfig, Deployment, PolicyChange, RecoveryDelays, Thresholds } from "./types.js";

/** An `AccountConfig` in which all but `firstFactors` may be left out. */
export type AccountConfigInput = Pick<AccountConfig, "firstFactors"> &
  Partial<Omit<AccountConfig, "thresholds" | "recovery">> & {
    thresholds?: Partial<Thresholds>;
    recovery?: Partial<RecoveryDelays>;
  };

/** A `PolicyChange` in which whatever stays as it is may be left out. */
export type PolicyChangeInput = Partial<Omit<PolicyChange, "thresholds">> & { thresholds?: Partial<Thresholds> };

/** Zero leaves the choice to the account. */
const UNSET: Thresholds = { first: 0, second: 0, guardians: 0 };

const IMPLEMENTATION_SLOT = "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";
/** As in contracts/core/src/code.rs, which explains each instruction. */
const PROXY_CODE = concat([
  "0x36600557005b365f5f375f5f365f7f",
  IMPLEMENTATION_SLOT,
  "0x545af43d5f5f3e603c573d5ffd5b3d5ff3",
]);

/** Fills in the defaults. They enter every address, so they can never change. */
export function toAccountConfig(input: AccountConfigInput): AccountConfig {
  return {
    entryPoint: entryPoint07Address,
    secondFactors: [],
    guardians: [],
    hooks: [],
    validators: [],
    paymasters: [],
    feeCap: 0n,
    ...input,
    thresholds: { ...UNSET, ...input.thresholds },
    recovery: { byFirst: 0, bySecond: 0, byGuardians: 0, ...input.recovery },
  };
}

export function toPolicyChange(input: PolicyChangeInput): PolicyChange {
  const nothing = { remove: [], addFirst: [], addSecond: [], addGuardians: [], removeHooks: [], addHooks: [] };
  return { ...nothing, ...input, thresholds: { ...UNSET, ...input.thresholds } };
}

/**
 * The address that these settings give, without a chain. It does not check that they can be deployed, as
 * `toStileAccount` does: show a user only the address from there.
 */
export function computeAccountAddress(parameters: {
  deployment: Pick<Deployment, "factory" | "account">;
  config: AccountConfigInput;
  nonce?: bigint | undefined;
}): Address {
  const { deployment, config, nonce = 0n } = parameters;
  const args = [toAccountConfig(config)] as const;
  const initialize = encodeFunctionData({ abi: stileAccountAbi, functionName: "initialize", args });
  const salt = keccak256(concat([initialize, numberToHex(nonce, { size: 32 })]));
  return getCreate2Address({ from: deployment.factory, salt, bytecode: proxyInitCode(deployment.account) });
}

function proxyInitCode(implementation: Address): Hex {
  const DEPLOY_LENGTH = 11;
  // PUSH32 implementation, PUSH32 slot, SSTORE
  const store = concat(["0x7f", pad(implementation), "0x7f", IMPLEMENTATION_SLOT, "0x55"]);
  const length = numberToHex(size(PROXY_CODE), { size: 2 });
  const start = numberToHex(size(store) + DEPLOY_LENGTH, { size: 2 });
  // PUSH2 length, DUP1, PUSH2 start, PUSH0, CODECOPY, PUSH0, RETURN
  return concat([store, "0x61", length, "0x8061", start, "0x5f395ff3", PROXY_CODE]);
}
