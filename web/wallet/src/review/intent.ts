import { type Call, type Policy, Role, type StileAccount } from "@stile/sdk";
import type { AppRequest } from "../apps/useRequests.js";

/** One approval, by any key of these roles. */
export type Seat = readonly Role[];

type Common = {
  title: string;
  /** What the user should weigh first. */
  caution?: string | undefined;
  /** The route to show afterwards. */
  next?: string;
};

/** Calls that the full policy approves, the bundler sends and the account pays for. */
export type OperationIntent = Common & { calls: readonly Call[] };

/** A signed message, in a transaction that someone else pays for. */
export type MessageIntent = Common & {
  lines: readonly string[];
  seats: readonly Seat[];
  sign(account: StileAccount, deadline: bigint): Promise<Call> | Call;
};

/** An app's operation. The page answers with its proofs, and the app sends it. */
export type RequestIntent = Common & { request: AppRequest };

export type Intent = OperationIntent | MessageIntent | RequestIntent;

export function requestIntent(request: AppRequest): RequestIntent {
  const caution = "Anyone can send a request, under any name. Approve only what you have just asked an app to do.";
  return { title: "An app asks for your approval", request, caution };
}

export function seatsOfRole({ thresholds }: Policy, role: typeof Role.first | typeof Role.second): Seat[] {
  return Array.from({ length: role === Role.first ? thresholds.first : thresholds.second }, () => [role]);
}

export function seatsOfFullPolicy(policy: Policy): Seat[] {
  return [...seatsOfRole(policy, Role.first), ...seatsOfRole(policy, Role.second)];
}
