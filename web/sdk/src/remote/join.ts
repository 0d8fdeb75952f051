// Finding a signature that the account accepts, among proofs of which any may be false.

import type { Address, Client, Hex } from "viem";
import { Role } from "../factor.js";
import { stileAccountAbi as abi } from "../generated/abi.js";
import type { Policy } from "../policy.js";
import { revertName } from "../revert.js";
import { type Entry, entryPrefix, HOOK_TAG, joinEntries } from "../signature.js";
import { readContract } from "../untrusted/contracts.js";
import { reasonOf } from "./errors.js";

/** No new set of factors is begun once an answer has led to this many calls. */
const MAX_CHECKS = 128;
/** What the account says of good proofs that are not enough. It names a bad one's fault first. */
const INCOMPLETE = ["ThresholdNotMet", "MissingHookSignature"];

/** A signature if there is one now, and else the last reason for which the account refused a proof, if any. */
type Joined = { signature?: Hex; refusal?: string | undefined };
type Panel = { seats: readonly (readonly Entry[])[]; count: number };

/** The proofs so far. Each factor's is checked alone first, so that a liar's do not multiply the sets to try. */
export class ProofPool {
  /** By seat. */
  private readonly offers = new Map<string, Entry[]>();
  private readonly verdicts = new Map<Hex, Promise<string | undefined>>();

  constructor(
    private readonly account: { client: Client; address: Address },
    private readonly policy: Policy,
    private readonly hash: Hex,
    private readonly signal: AbortSignal,
  ) {}

  /** Takes one authenticator's proofs, one at most for each seat. */
  async add(entries: readonly Entry[]): Promise<Joined> {
    let refusal: string | undefined;
    for (const [seat, entry] of new Map(entries.map((entry) => [seatOf(entry), entry]))) {
      const fault = await this.faultOf(entry);
      const others = this.offersFor(entry).filter(({ proof }) => proof !== entry.proof);
      if (fault) refusal = fault;
      else this.offers.set(seat, [...others, entry]);
    }
    const limit = this.verdicts.size + MAX_CHECKS;
    for (const quorum of this.quorums()) {
      if (this.verdicts.size >= limit || this.signal.aborted) break;
      const joined = await this.addHooks(quorum);
      if (joined.signature) return joined;
      refusal = joined.refusal ?? refusal;
    }
    return { refusal };
  }

  /** The account asks its hooks only once the factors are right, so a hook's proof cannot be judged alone. */
  private async faultOf(entry: Entry): Promise<string | undefined> {
    const { factors, hooks } = this.policy;
    const isHook = entry.place === "hook";
    const tag = isHook ? hooks[entry.id] && HOOK_TAG : factors.find(({ id }) => id === entry.id)?.factor.kind;
    if (!tag || !entry.proof.startsWith(entryPrefix(tag, entry.id))) return `no proof for ${seatOf(entry)}`;
    return isHook ? undefined : this.faultIn([entry]);
  }

  /** Every choice of exactly as many factors' proofs as the policy takes. */
  private quorums(): Iterable<Entry[]> {
    const { factors, thresholds } = this.policy;
    const panelOf = (role: Role, count: number) => {
      const seats = factors.filter((it) => it.role === role).map(({ id }) => this.offersFor({ place: "factor", id }));
      return { seats: seats.filter((offers) => offers.length > 0), count };
    };
    const panels = [panelOf(Role.first, thresholds.first), panelOf(Role.second, thresholds.second)];
    return panels.every(({ seats, count }) => seats.length >= count) ? choose(panels) : [];
  }

  /** The account asks its hooks in order, so each one's proof is found before the next one's. */
  private async addHooks(quorum: readonly Entry[]): Promise<Joined> {
    const chosen = [...quorum];
    for (const id of this.policy.hooks.keys()) {
      const length = chosen.length;
      let refusal: string | undefined;
      for (const offer of this.offersFor({ place: "hook", id })) {
        refusal = await this.faultIn([...chosen, offer]);
        if (refusal) continue;
        chosen.push(offer);
        break;
      }
      if (chosen.length === length) return { refusal };
    }
    const signature = joinEntries(chosen);
    const refusal = await this.verdictOn(signature);
    return refusal ? { refusal } : { signature };
  }

  private offersFor(seat: Pick<Entry, "place" | "id">): Entry[] {
    return this.offers.get(seatOf(seat)) ?? [];
  }

  private async faultIn(entries: readonly Entry[]): Promise<string | undefined> {
    const refusal = await this.verdictOn(joinEntries(entries));
    return refusal && INCOMPLETE.includes(refusal) ? undefined : refusal;
  }

  /** Why the account refuses it. That may be no revert: a proof can make the call run out of gas. */
  private async verdictOn(signature: Hex): Promise<string | undefined> {
    if (this.signal.aborted) return "it came too late";
    const { client, address } = this.account;
    const verdict =
      this.verdicts.get(signature) ??
      readContract(client, { address, abi, functionName: "checkSignature", args: [this.hash, signature] }).then(
        () => undefined,
        (error: unknown) => revertName(error) ?? reasonOf(error),
      );
    this.verdicts.set(signature, verdict);
    return verdict;
  }
}

/** Each panel must have `count` seats or more, so that no branch is a dead end. */
function* choose([panel, ...rest]: readonly Panel[]): Generator<Entry[]> {
  if (!panel) return yield [];
  const { seats, count } = panel;
  if (count === 0) return yield* choose(rest);
  for (const [index, offers] of seats.slice(0, seats.length - count + 1).entries()) {
    for (const others of choose([{ seats: seats.slice(index + 1), count: count - 1 }, ...rest])) {
      for (const offer of offers) yield [offer, ...others];
    }
  }
}

function seatOf({ place, id }: Pick<Entry, "place" | "id">): string {
  return `${place} ${id}`;
}
