import { CodeLockedError, StileError, stileAccountAbi, WrongCredentialsError } from "@stile/sdk";
import { BaseError, decodeErrorResult, HttpRequestError, isHex, TimeoutError, UserRejectedRequestError } from "viem";
import { count, plain } from "./format.js";

/** An error of this page, whose message is written for the user. */
export class Refusal extends Error {}

const REASONS: Record<string, string> = {
  AccountFrozen: "The account is frozen.",
  DeadlinePassed: "The approval took too long. Try again.",
  DuplicateFactor: "The account has that key already.",
  FeeAboveCap: "The fee is above the most that this account pays for an approval by code.",
  FreezeAlreadyUsed: "The account has used its one freeze.",
  GuardianProposalPending: "The guardians' recovery must end first.",
  InvalidSigner: "The code service's key has been revoked.",
  NotReady: "The waiting time is not over yet.",
  ProposalNotPending: "That recovery is no longer pending.",
  RecoveryIsOff: "That way of recovery is turned off.",
  ThresholdUnreachable: "Too few keys would be left to approve anything.",
};

/** One sentence for a person. A node or a contract may have written it, so it is tamed like any foreign text. */
export function explain(error: unknown): string {
  const causes = causesOf(error);
  for (const cause of causes) {
    if (cause instanceof Refusal) return plain(cause.message, 300);
    if (cause instanceof CodeLockedError || cause instanceof WrongCredentialsError) return describeLock(cause);
    if (cause instanceof StileError) return cause.shortMessage;
    if (cause instanceof UserRejectedRequestError) return "The browser wallet's prompt was declined.";
    if (cause instanceof HttpRequestError || cause instanceof TimeoutError) return "The network does not answer.";
  }
  if (causes.some(({ message }) => message.includes("AA21"))) return "The account has too little ETH for the fee.";
  if (causes.some(({ message }) => /during simulation with reason: 0x\b/.test(message))) {
    return "It would fail, and no reason is given. The account may have too little ETH for this and its fee.";
  }
  const reason = causes.map(revertName).find(Boolean);
  if (reason) return REASONS[reason] ?? `The account refused: ${reason}.`;
  const [first] = causes;
  return plain(first instanceof BaseError ? first.shortMessage : (first?.message ?? "Something went wrong."), 300);
}

function describeLock({ retryAfter }: { retryAfter: number | undefined }): string {
  const minutes = Math.max(1, Math.ceil((retryAfter ?? 0) / 60));
  const wait = minutes > 120 ? count(Math.ceil(minutes / 60), "hour") : count(minutes, "minute");
  return `Codes are locked after too many wrong ones. Try again ${retryAfter === undefined ? "later" : `in ${wait}`}.`;
}

function causesOf(error: unknown): Error[] {
  return error instanceof Error ? [error, ...causesOf(error.cause)] : [];
}

/** A node gives a revert as `data`; a bundler puts it at the end of its message. */
function revertName(error: Error): string | undefined {
  const { data, details } = error as { data?: unknown; details?: string };
  const revert = isHex(data) ? data : details?.match(/0x[0-9a-f]{8,}/i)?.[0];
  try {
    const name: string | undefined = isHex(revert)
      ? decodeErrorResult({ abi: stileAccountAbi, data: revert }).errorName
      : undefined;
    return name === "Error" || name === "Panic" ? undefined : name;
  } catch {
    return undefined;
  }
}
