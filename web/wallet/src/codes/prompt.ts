// The page's one prompt for a code. Like the browser's for a passkey, it opens over whatever asks for it.

import { type AskCredentials, CodeExpiredError, type CredentialsPrompt } from "@stile/sdk";
import { useSyncExternalStore } from "react";
import { Refusal } from "../words/errors.js";

/** Why a challenge follows an earlier one. */
type Renewal = "expired" | "asked";

export type Question = CredentialsPrompt & {
  id: number;
  renewal: Renewal | undefined;
  answer(code: string): void;
  renew(): void;
  cancel(): void;
};

class RenewalWanted extends Error {}

let question: Question | undefined;
let renewal: Renewal | undefined;
let lastId = 0;
const listeners = new Set<() => void>();

export function useQuestion(): Question | undefined {
  return useSyncExternalStore(subscribe, () => question);
}

/** Use it inside `withPrompt`. */
export const ask: AskCredentials = (prompt) =>
  new Promise((answer, reject) =>
    show({
      ...prompt,
      id: ++lastId,
      renewal,
      answer,
      renew: () => reject(new RenewalWanted()),
      cancel: () => reject(new Refusal("The code prompt was cancelled.")),
    }),
  );

/** Keeps the prompt open until `challenge` ends. A new code starts only that again, so no passkey is asked twice. */
export async function withPrompt<Result>(challenge: () => Promise<Result>): Promise<Result> {
  try {
    for (;;) {
      const idBefore = lastId;
      try {
        return await challenge();
      } catch (error) {
        // Only after the user has acted, or a service that always says "expired" would be asked without end.
        const isRenewable = lastId > idBefore && (error instanceof CodeExpiredError || error instanceof RenewalWanted);
        if (!isRenewable) throw error;
        renewal = error instanceof RenewalWanted ? "asked" : "expired";
      }
    }
  } finally {
    renewal = undefined;
    show(undefined);
  }
}

function show(next: Question | undefined) {
  question = next;
  for (const notify of listeners) notify();
}

function subscribe(notify: () => void) {
  listeners.add(notify);
  return () => listeners.delete(notify);
}
