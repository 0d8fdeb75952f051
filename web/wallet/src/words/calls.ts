// Plain words for what is about to be signed. They are read back from the calldata, not from the form that made it.

import {
  type AuthenticationInfo,
  type Call,
  type Factor,
  FactorKind,
  type PolicyChangeInput,
  type RecoveryDelays,
  Role,
  type Session,
  stileAccountAbi,
} from "@stile/sdk";
import {
  type Abi,
  type Address,
  decodeFunctionData,
  encodeFunctionData,
  erc20Abi,
  getAddress,
  type Hex,
  isAddressEqual,
  size,
  zeroAddress,
} from "viem";
import { isEntryOf } from "../apps/authenticator.js";
import { keyOf } from "../keys/keyring.js";
import type { Wallet } from "../wallet.js";
import { count, formatAmount, formatDuration, formatEth, formatTime } from "./format.js";
import { fingerprint, labelOf, roleName } from "./keys.js";
import { relayNames } from "./requests.js";

export type Context = Pick<Wallet, "keyring" | "policy" | "tokens" | "authenticator">;

export function describeCall(context: Context, { to, value = 0n, data = "0x" }: Call): string[] {
  const payment = `Send ${formatEth(value)} to ${getAddress(to)}`;
  if (data === "0x") return [payment];
  const known = isAddressEqual(to, context.keyring.address)
    ? describeSetting(context, data)
    : describeTokenCall(context, to, data);
  const unknown = `Call ${getAddress(to)} with ${count(size(data), "byte")} that this page cannot read`;
  return [...(value > 0n ? [payment] : []), ...(known ?? [unknown])];
}

export function describeChange(context: Context, change: PolicyChangeInput): string[] {
  const { remove = [], addFirst, addSecond, addGuardians, thresholds, removeHooks = [], addHooks = [] } = change;
  const { keyring, policy } = context;
  const name = (factor: Factor) => {
    const key = keyOf(keyring, factor);
    const identity = factor.kind === FactorKind.ecdsa ? getAddress(factor.key) : fingerprint(factor);
    if (!key) return `${identity}, which this browser does not know`;
    return labelOf(key) ? `“${labelOf(key)}” (${identity})` : identity;
  };
  const additions = (role: Role, factors: readonly Factor[] = []) =>
    factors.map((it) => `Add a ${roleName(role)}: ${name(it)}`);
  const threshold = (role: Role, needed = 0) => (needed > 0 ? [`Require ${count(needed, roleName(role))}`] : []);
  return [
    ...remove.map(({ id }) => {
      const held = policy.factors.find((it) => it.id === id);
      return held ? `Remove a ${roleName(held.role)}: ${name(held.factor)}` : `Remove key ${id}`;
    }),
    ...additions(Role.first, addFirst),
    ...additions(Role.second, addSecond),
    ...additions(Role.guardian, addGuardians),
    ...threshold(Role.first, thresholds?.first),
    ...threshold(Role.second, thresholds?.second),
    ...threshold(Role.guardian, thresholds?.guardians),
    ...removeHooks.map((hook) => `Remove the hook at ${hook}`),
    ...addHooks.map(({ hook }) => `Install the hook at ${hook}`),
  ];
}

export function describeSession(context: Context, { key, permissions, limits, feeBudget }: Session): string[] {
  const holder = key.kind === FactorKind.ecdsa ? getAddress(key.key) : fingerprint(key);
  return [
    `Let ${holder} act alone until ${formatTime(key.validUntil)}`,
    ...permissions.map(({ target, selector }) =>
      selector === "0x00000000" ? `It can pay ${target}` : `It can call function ${selector} of ${target}`,
    ),
    ...limits.map(({ token, amount, period }) => {
      const renewal = period === 0 ? "in all" : `every ${formatDuration(period).replace(/^1 /, "")}`;
      return `It can spend ${describeAmount(context, token, amount)} ${renewal}`;
    }),
    `It can use ${formatEth(feeBudget)} for fees`,
  ];
}

export function describeDelays({ byFirst, bySecond, byGuardians }: RecoveryDelays): string[] {
  const ways = [
    ["A main key alone can replace the second factor", byFirst],
    ["The second factor alone can replace a main key", bySecond],
    ["The guardians can replace any key", byGuardians],
  ] as const;
  const open = ways.filter(([, delay]) => delay > 0).map(([way, delay]) => `${way}, after ${formatDuration(delay)}`);
  return open.length > 0 ? open : ["Turn recovery off"];
}

function describeSetting(context: Context, data: Hex): string[] | undefined {
  const call = decode(stileAccountAbi, data);
  switch (call?.functionName) {
    case "changePolicy":
      return describeChange(context, call.args[0]);
    case "grantSession":
      return describeSession(context, call.args[0]);
    case "revokeSession":
      return [`End session ${call.args[0]} at once`];
    case "setRecoveryDelays":
      return describeDelays(call.args[0]);
    case "rearmFreeze":
      return ["Let any one key freeze the account once more"];
    case "setValidator":
      return [`Accept the code service's key ${call.args[0]}, for as long as its provider does`];
    case "setAuthenticationInfo":
      return describeAuthenticators(context, call.args[0]);
    default:
      return undefined;
  }
}

function describeAuthenticators({ authenticator }: Context, entries: readonly AuthenticationInfo[]): string[] {
  if (entries.length === 0) return ["Take no requests from apps"];
  return entries.map((entry) => {
    const where = isEntryOf(authenticator, entry) ? "in this browser" : "at another authenticator";
    return `Take requests from apps ${where}, through ${relayNames(entry)}`;
  });
}

function describeTokenCall(context: Context, token: Address, data: Hex): string[] | undefined {
  const call = decode(erc20Abi, data);
  if (call?.functionName !== "transfer" && call?.functionName !== "approve") return undefined;
  const [party, amount] = call.args;
  // The decoder ignores bytes after the arguments and in front of the address, and a contract need not.
  if (
    encodeFunctionData({ abi: erc20Abi, functionName: call.functionName, args: [party, amount] }) !== data.toLowerCase()
  )
    return undefined;
  const sum = describeAmount(context, token, amount);
  if (call.functionName === "transfer") return [`Send ${sum} to ${party}`];
  // ERC-721 has the same function, where even 0 gives something away.
  const isKnown = context.tokens.some(({ address }) => isAddressEqual(address, token));
  return [`Let ${party} take ${sum}${isKnown ? "" : ", or its NFT of that number"}, at any time`];
}

function describeAmount({ tokens }: Context, address: Address, amount: bigint): string {
  if (address === zeroAddress) return formatEth(amount);
  const token = tokens.find((it) => isAddressEqual(it.address, address));
  if (!token) return `${amount} units of the token at ${getAddress(address)}`;
  return `${formatAmount(amount, token.decimals)} of the token “${token.symbol}” (${token.address})`;
}

function decode<const abi extends Abi>(abi: abi, data: Hex) {
  try {
    return decodeFunctionData({ abi, data });
  } catch {
    return undefined;
  }
}
