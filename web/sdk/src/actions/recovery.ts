// Recovery and freezing. Each step is a transaction that anyone may send until its deadline, also while the account
// is frozen, and that costs the account nothing.

import { decodeAbiParameters, encodeFunctionData, getAbiItem, type Hex, hashTypedData, zeroHash } from "viem";
import { getContractEvents } from "viem/actions";
import { assertDeployed, benchOf, type StileAccount } from "../account.js";
import type { Approver } from "../approvers/types.js";
import type { PolicyChangeInput } from "../config.js";
import { InvalidArgumentError, MissingApproversError, ProposalNotFoundError } from "../errors.js";
import { Role } from "../factor.js";
import { stileAccountAbi as abi } from "../generated/abi.js";
import { numberFactors } from "../policy.js";
import { type Bench, type Seat, seatAll } from "../seating.js";
import { accountTypedData } from "../typed-data.js";
import type { Call, RecoveryProposal, RecoveryStatus } from "../types.js";
import { readContract } from "../untrusted/contracts.js";
import { checkChange } from "./policy.js";
import { signCall } from "./signed-call.js";

/** A recovery that has been proposed, and has not been vetoed, finished or left to lapse. */
export type PendingRecovery = {
  /** What a veto names. */
  readonly hash: Hex;
  readonly proposal: RecoveryProposal;
  /** The first second in which it can be finished. */
  readonly readyAt: bigint;
};

export type SignRecoveryProposalParameters = {
  /** The role that proposes. The account's approvers must meet its threshold. */
  role: Role;
  change: PolicyChangeInput;
  /** The holders of every factor and hook that `change` adds. They sign too. */
  newApprovers: readonly Approver[];
  deadline: bigint;
};

export async function getRecoveryStatus(account: StileAccount): Promise<RecoveryStatus> {
  await assertDeployed(account);
  return readContract(account.client, { address: account.address, abi, functionName: "getRecoveryStatus" });
}

/** The account stores only a proposal's hash, so the rest comes from its event. */
export async function getPendingRecovery(
  account: StileAccount,
  { fromBlock = 0n }: { fromBlock?: bigint | undefined } = {},
): Promise<PendingRecovery | undefined> {
  const { client, address } = account;
  if (!(await account.isDeployed())) return undefined;
  const { proposal: hash, readyAt } = await getRecoveryStatus(account);
  if (hash === zeroHash) return undefined;
  const filter = { address, abi, eventName: "RecoveryProposed", args: { hash }, fromBlock, strict: true } as const;
  const proposal = (await getContractEvents(client, filter))
    .map(({ args }) => decodeAbiParameters(getAbiItem({ abi, name: "finishRecovery" }).inputs, args.proposal)[0])
    .find((decoded) => hashTypedData(accountTypedData(account, "Proposal", decoded)) === hash);
  if (!proposal) throw new ProposalNotFoundError(hash);
  return { hash, proposal, readyAt };
}

/** The transaction that starts a recovery's delay. */
export async function signRecoveryProposal(
  account: StileAccount,
  parameters: SignRecoveryProposalParameters,
): Promise<Call> {
  const { role, newApprovers, deadline } = parameters;
  const { nonces } = await getRecoveryStatus(account);
  const change = await checkChange(account, parameters.change);
  const proposers = (await benchOf(account)).role(role);
  const added = numberFactors(change.addFirst, change.addSecond, change.addGuardians);
  const newcomers = seatAll(
    added,
    change.addHooks.map(({ hook }) => hook),
    newApprovers,
  );

  const proposal = { role, change, nonce: nonces[role], deadline };
  const typedData = accountTypedData(account, "Proposal", proposal);
  return signCall(account, typedData, [proposers, newcomers], (signature, cosignatures) =>
    encodeFunctionData({ abi, functionName: "proposeRecovery", args: [proposal, signature, cosignatures] }),
  );
}

/** The transaction that cancels the pending recovery, which must be the one with this `hash`. */
export async function signRecoveryVeto(
  account: StileAccount,
  { hash, deadline }: { hash: Hex; deadline: bigint },
): Promise<Call> {
  const { proposal, proposedBy } = await getRecoveryStatus(account);
  if (proposal === zeroHash || proposal !== hash.toLowerCase()) {
    throw new InvalidArgumentError(`Recovery ${hash} is not pending.`);
  }
  const veto = { proposal, deadline };
  const seats = vetoers(await benchOf(account), proposedBy);
  return signCall(account, accountTypedData(account, "Veto", veto), [seats], (signature) =>
    encodeFunctionData({ abi, functionName: "vetoRecovery", args: [veto, signature] }),
  );
}

/** The transaction that applies a recovery, from its `readyAt` on. It needs no signature. */
export function prepareRecoveryFinish(account: StileAccount, proposal: RecoveryProposal): Call {
  return { to: account.address, data: encodeFunctionData({ abi, functionName: "finishRecovery", args: [proposal] }) };
}

/** The transaction by which any one factor or guardian locks the account for a week. */
export async function signFreeze(account: StileAccount, { deadline }: { deadline: bigint }): Promise<Call> {
  const freeze = { nonce: (await getRecoveryStatus(account)).freezeNonce, deadline };
  const seat = (await benchOf(account)).anyFactor(Object.values(Role));
  if (!seat) throw new MissingApproversError("a factor or a guardian");
  return signCall(account, accountTypedData(account, "Freeze", freeze), [[seat]], (signature) =>
    encodeFunctionData({ abi, functionName: "freeze", args: [freeze, signature] }),
  );
}

/** The transaction by which the full policy ends a freeze and applies `change`. With `rearm`, it can freeze again. */
export async function signUnfreeze(
  account: StileAccount,
  { change = {}, rearm, deadline }: { change?: PolicyChangeInput | undefined; rearm: boolean; deadline: bigint },
): Promise<Call> {
  const { freezeNonce: nonce } = await getRecoveryStatus(account);
  const unfreeze = { change: await checkChange(account, change), rearm, nonce, deadline };
  const seats = (await benchOf(account)).fullPolicy();
  return signCall(account, accountTypedData(account, "Unfreeze", unfreeze), [seats], (signature) =>
    encodeFunctionData({ abi, functionName: "unfreeze", args: [unfreeze, signature] }),
  );
}

/** One key of the role being changed is enough, but only the full policy can veto guardians. */
function vetoers(bench: Bench, proposedBy: number): Seat[] {
  if (proposedBy === Role.guardian) return bench.fullPolicy();
  const seat =
    proposedBy === Role.first ? (bench.anyFactor([Role.second]) ?? bench.anyHook()) : bench.anyFactor([Role.first]);
  return seat ? [seat] : bench.fullPolicy();
}
