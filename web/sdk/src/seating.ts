// Which approvers sign. An account refuses a surplus proof, so exactly a quorum must.

import { type Address, type Client, isAddressEqual } from "viem";
import { getBlock } from "viem/actions";
import type { Approver, FactorApprover, HookApprover } from "./approvers/types.js";
import { MissingApproversError } from "./errors.js";
import { contractOf, FactorKind, isSameHolder, Role } from "./factor.js";
import type { Policy } from "./policy.js";
import type { AuthFactor, Factor } from "./types.js";

/** An approver, and the place of its proof in a signature. `factor` is the account's own record of it. */
type FactorSeat = { place: "factor" | "session"; id: number; factor: Factor; approver: FactorApprover };
type HookSeat = { place: "hook"; id: number; approver: HookApprover };
export type Seat = FactorSeat | HookSeat;

type Candidate = FactorSeat & { role: number };

const ROLE_NAMES = { [Role.first]: "first factor", [Role.second]: "second factor", [Role.guardian]: "guardian" };

/** The approvers that a policy knows, in order of preference. */
export class Bench {
  private constructor(
    private readonly policy: Policy,
    private readonly approvers: readonly Approver[],
    private readonly candidates: readonly Candidate[],
  ) {}

  /** Keeps the order of `approvers`, but drops expired factors, and puts last those that do not count yet. */
  static async of(client: Client, policy: Policy, approvers: readonly Approver[]): Promise<Bench> {
    let candidates = findCandidates(policy.factors, approvers);
    if (candidates.some(({ factor }) => factor.validAfter > 0n || factor.validUntil > 0n)) {
      const { timestamp: now } = await getBlock(client);
      const isEarly = ({ factor }: Candidate) => Number(factor.validAfter > now);
      candidates = candidates
        .filter(({ factor }) => factor.validUntil === 0n || factor.validUntil >= now)
        .sort((one, other) => isEarly(one) - isEarly(other));
    }
    return new Bench(policy, approvers, candidates);
  }

  /** Both thresholds, and every hook. */
  fullPolicy(): Seat[] {
    return [...this.quorum([Role.first, Role.second]), ...seatHooks(this.policy.hooks, this.approvers)];
  }

  /** One role at its threshold. Hooks count with the second factors. */
  role(role: Role): Seat[] {
    const hooks = role === Role.second ? seatHooks(this.policy.hooks, this.approvers) : [];
    const seats = [...this.quorum([role]), ...hooks];
    if (seats.length === 0) throw new MissingApproversError(`a ${ROLE_NAMES[role]}`);
    return seats;
  }

  /** As much of the full policy as these approvers hold. Other devices may give the rest. */
  share(): Seat[] {
    const { first, second } = this.policy.thresholds;
    const inRole = (role: Role) => this.candidates.filter((candidate) => candidate.role === role);
    const seats = [
      ...inRole(Role.first).slice(0, first),
      ...inRole(Role.second).slice(0, second),
      ...this.hooksAtHand(),
    ];
    if (seats.length === 0) throw new MissingApproversError("a factor or a hook's key");
    return seats;
  }

  /** Any one factor of these roles. */
  anyFactor(roles: readonly number[]): Seat | undefined {
    return this.candidates.find(({ role }) => roles.includes(role));
  }

  /** Any one hook. */
  anyHook(): Seat | undefined {
    return this.hooksAtHand()[0];
  }

  private hooksAtHand(): Seat[] {
    return this.policy.hooks.flatMap((hook, id) => seatHook(hook, id, this.approvers) ?? []);
  }

  private quorum(roles: readonly Role[]): Seat[] {
    const { first, second, guardians } = this.policy.thresholds;
    const thresholds = [first, second, guardians] as const;
    const wanted = roles.flatMap((role) => Array<Role>(thresholds[role]).fill(role));
    for (const role of roles) {
      const missing = thresholds[role] - this.candidates.filter((candidate) => candidate.role === role).length;
      if (missing > 0) throw new MissingApproversError(`${missing} ${ROLE_NAMES[role]}${missing > 1 ? "s" : ""}`);
    }
    const seats = this.fill(wanted, [], 0);
    if (!seats) throw new MissingApproversError("a quorum in which no provider vouches twice");
    return seats;
  }

  /** Backtracks, since the provider that one role prefers may be the only one that the other has. */
  private fill(wanted: readonly Role[], chosen: Candidate[], from: number): Candidate[] | undefined {
    const [role, ...rest] = wanted;
    if (role === undefined) return chosen;
    for (const [index, candidate] of this.candidates.entries()) {
      if (index < from || candidate.role !== role || chosen.some((other) => shareProvider(candidate, other))) continue;
      const seats = this.fill(rest, [...chosen, candidate], rest[0] === role ? index + 1 : 0);
      if (seats) return seats;
    }
    return undefined;
  }
}

/** A seat for every one of `factors` and `hooks`. */
export function seatAll(factors: readonly AuthFactor[], hooks: readonly Address[], approvers: readonly Approver[]) {
  const candidates = findCandidates(factors, approvers);
  const absent = factors.find(({ id }) => !candidates.some((candidate) => candidate.id === id));
  if (absent) throw new MissingApproversError(`the holder of the new key ${absent.factor.key}`);
  return [...candidates, ...seatHooks(hooks, approvers)];
}

/** Whether the account checks this seat again when the operation executes. */
export function isRechecked(seat: Seat): boolean {
  return seat.place === "session" || (seat.place === "factor" && seat.factor.kind === FactorKind.provider);
}

function findCandidates(factors: readonly AuthFactor[], approvers: readonly Approver[]): Candidate[] {
  const candidates: Candidate[] = [];
  for (const approver of approvers) {
    if (approver.type === "hook") continue;
    const held = factors.find(({ factor }) => isSameHolder(factor, approver.factor));
    if (held && !candidates.some(({ id }) => id === held.id)) candidates.push({ place: "factor", ...held, approver });
  }
  return candidates;
}

function seatHook(hook: Address, id: number, approvers: readonly Approver[]): HookSeat | undefined {
  const approver = approvers.filter((it) => it.type === "hook").find((it) => isAddressEqual(it.hook.hook, hook));
  return approver && { place: "hook", id, approver };
}

function seatHooks(hooks: readonly Address[], approvers: readonly Approver[]): HookSeat[] {
  return hooks.map((hook, id) => {
    const seat = seatHook(hook, id, approvers);
    if (!seat) throw new MissingApproversError(`the key of hook ${hook}`);
    return seat;
  });
}

function shareProvider(one: FactorSeat, other: FactorSeat): boolean {
  const areProviders = [one, other].every(({ factor }) => factor.kind === FactorKind.provider);
  return areProviders && contractOf(one.factor) === contractOf(other.factor);
}
