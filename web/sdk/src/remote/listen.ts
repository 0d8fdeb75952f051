// An authenticator's side: watching its mailboxes.

import type { StileAccount } from "../account.js";
import { pause } from "../untrusted/time.js";
import { checkUrl } from "../untrusted/url.js";
import { type Authenticator, hashToken, mailboxesOf } from "./authenticator.js";
import { Inbox, type IncomingRequest } from "./incoming.js";
import { hasExpired, type Line, listRequests, type Mailbox, openMailbox, POLL_INTERVAL, putAnswer } from "./relay.js";

/** An honest relay's mailbox holds no more. */
const MAX_LETTERS = 32;
const MAX_BACKOFF = 30_000;

/** A letter that counts against its relay's `MAX_LETTERS`. */
type Taken = { readonly expiresAt: number; isAnswered: boolean };

export type ListenForRequestsParameters = {
  authenticator: Authenticator;
  /** Called once for each sound request, even if it came through several relays. The rest are declined. */
  onRequest: (request: IncomingRequest) => void;
  /** Called when a relay fails. It is tried again, after up to 30 seconds. */
  onError?: ((error: Error, relay: string) => void) | undefined;
  /** Ends the listening. Requests can no longer be answered then. */
  signal: AbortSignal;
};

/** Opens its mailbox at each relay, and resolves once each has opened or failed. It listens until `signal` aborts. */
export async function listenForRequests(account: StileAccount, parameters: ListenForRequestsParameters): Promise<void> {
  const { authenticator, onRequest, onError, signal } = parameters;
  const line = { chainId: account.chainId, signal };
  const inbox = new Inbox(account, authenticator.key, onRequest);
  const mailboxes = mailboxesOf(authenticator);
  for (const { url } of mailboxes) checkUrl(url, line.chainId);
  const accessTokenHash = authenticator.accessToken === undefined ? undefined : hashToken(authenticator.accessToken);

  const watch = async (mailbox: Mailbox, onTried: () => void) => {
    const taken = new Map<string, Taken>();
    for (let backoff = POLL_INTERVAL; !signal.aborted; backoff = Math.min(2 * backoff, MAX_BACKOFF)) {
      try {
        await openMailbox(line, mailbox, accessTokenHash).finally(onTried);
        for (;;) {
          await Promise.all([takeLetters(line, mailbox, inbox, taken), pause(POLL_INTERVAL, signal)]);
          backoff = POLL_INTERVAL;
        }
      } catch (error) {
        if (!signal.aborted) onError?.(error as Error, mailbox.relay);
      }
      await pause(backoff, signal);
    }
    onTried();
  };
  await Promise.all(mailboxes.map((mailbox) => new Promise<void>((resolve) => void watch(mailbox, resolve))));
}

/** Takes the new letters that there is room for, so that a relay cannot pile requests up by swapping them for others. */
async function takeLetters(line: Line, mailbox: Mailbox, inbox: Inbox, taken: Map<string, Taken>) {
  const letters = (await listRequests(line, mailbox)).slice(0, MAX_LETTERS);
  for (const [id, held] of taken) {
    const isListed = letters.some((letter) => letter.id === id);
    if (!isListed && (held.isAnswered || hasExpired(held))) taken.delete(id);
  }
  for (const { id, expiresAt, request } of letters) {
    if (taken.has(id) || taken.size === MAX_LETTERS) continue;
    const held = { expiresAt, isAnswered: false };
    taken.set(id, held);
    await inbox.receive(request, {
      expiresAt,
      send(body) {
        held.isAnswered = true;
        return putAnswer(line, mailbox, id, body);
      },
    });
  }
}
