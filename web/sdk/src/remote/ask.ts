// Asking all of an account's authenticators at once, until their proofs make a signature.

import type { Client, Hex } from "viem";
import type { ApprovalRequest } from "../approvers/types.js";
import { OperationsOnlyError } from "../errors.js";
import { readPolicy } from "../policy.js";
import type { AuthenticationInfo } from "../types.js";
import { aborted, withDeadline } from "../untrusted/time.js";
import { type AuthenticatorProgress, NotApprovedError, reasonOf } from "./errors.js";
import { ProofPool } from "./join.js";
import { reachAuthenticator } from "./reach.js";

const MAX_AUTHENTICATORS = 32;

export type AskOptions = {
  /** What the dApp calls itself, in up to 200 characters. Authenticators show it as unverified. */
  origin?: string | undefined;
  /** For authenticators that require one. A list has one for each, in the order of the account's metadata. */
  accessToken?: string | readonly (string | undefined)[] | undefined;
  /** Milliseconds to wait for each operation's approval. 5 minutes by default. */
  timeout?: number | undefined;
  /** Milliseconds without an answer after which an authenticator's next relay is tried too. 30 seconds by default. */
  relayPatience?: number | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: AuthenticatorProgress) => void) | undefined;
};

export async function askAuthenticators(
  client: Client,
  authenticators: readonly AuthenticationInfo[],
  { account: address, chainId, hash, subject }: ApprovalRequest,
  options: AskOptions,
): Promise<Hex> {
  if (subject.type !== "operation") throw new OperationsOnlyError("An account that is reached through its relays");
  const { origin, accessToken: tokens, timeout = 300_000, relayPatience = 30_000, onProgress } = options;
  const policy = await readPolicy(client, address);
  const asked = authenticators.slice(0, MAX_AUTHENTICATORS);
  const outcomes = asked.map(
    (_, authenticator): AuthenticatorProgress => ({
      authenticator,
      state: "failed",
      reason: "It did not answer in time.",
    }),
  );

  return withDeadline({ timeout, signal: options.signal }, async (signal) => {
    const pool = new ProofPool({ client, address }, policy, hash, signal);
    const askOne = async (info: AuthenticationInfo, authenticator: number): Promise<Hex | undefined> => {
      const report = (progress: Omit<AuthenticatorProgress, "authenticator">) => {
        if (signal.aborted) return;
        if (!progress.relay) outcomes[authenticator] = { authenticator, ...progress };
        onProgress?.({ authenticator, ...progress });
      };
      const accessToken = typeof tokens === "string" ? tokens : tokens?.[authenticator];
      const errand = { client, subject, origin, accessToken, relayPatience, report };
      const answer = await reachAuthenticator({ chainId, signal }, info, errand).catch((error: unknown) =>
        report({ state: "failed", reason: reasonOf(error) }),
      );
      if (!answer) return undefined;
      if ("declined" in answer) return void report({ state: "declined", reason: answer.declined });
      const { signature, refusal } = await pool.add(answer.proofs);
      report({ state: "answered", reason: refusal && `The account refuses its proofs (${refusal}).` });
      return signature;
    };
    const signature = await firstOf(asked.map(askOne), signal);
    if (!signature) throw new NotApprovedError(outcomes);
    return signature;
  });
}

/** The first result that is not `undefined`, if one comes before `signal` aborts. */
function firstOf<Result>(tasks: readonly Promise<Result | undefined>[], signal: AbortSignal) {
  return new Promise<Result | undefined>((resolve, reject) => {
    const watched = tasks.map(async (task) => {
      const result = await task;
      if (result !== undefined) resolve(result);
    });
    Promise.race([Promise.all(watched), aborted(signal)]).then(() => resolve(undefined), reject);
  });
}
