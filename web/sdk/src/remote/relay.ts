// A relay's routes. docs/relay.md describes them.

import { ServiceRefusedError, ServiceUnavailableError } from "../untrusted/errors.js";
import { download, memberOf, REQUEST_TIMEOUT, requestObject, toObject } from "../untrusted/http.js";
import { pause } from "../untrusted/time.js";
import { toBaseUrl } from "../untrusted/url.js";
import { isCount, isListOf, isObject, isText, type JsonObject } from "../untrusted/values.js";

/** For each authenticator. */
export const MAX_RELAYS = 8;
/** A relay that answers a long poll at once is not asked more often than this, in milliseconds. */
export const POLL_INTERVAL = 1000;

const WAIT_SECONDS = 20;
const LONG_POLL = { timeout: WAIT_SECONDS * 1000 + REQUEST_TIMEOUT };
/** A relay keeps a request through a restart, so this many failed polls in a row are forgiven. */
const MAX_FAILED_POLLS = 4;
/** A full mailbox holds 1 MiB. */
const MAX_LISTING_BYTES = 1280 * 1024;

/** The chain on which the relay was named, and a way to hang up. */
export type Line = { readonly chainId: number; readonly signal: AbortSignal };
export type Mailbox = { readonly relay: string; readonly url: string; readonly readToken: string };
export type Letter = { readonly id: string; readonly expiresAt: number; readonly request: JsonObject };

/** Leaves a request, and gives the URL at which its answer will be. */
export async function postRequest(line: Line, mailbox: string, body: JsonObject): Promise<string> {
  const url = toBaseUrl(mailbox);
  return answerUrl(url, memberOf(await requestObject(url, { ...line, method: "POST", body }), "id", isId));
}

export async function awaitAnswer(line: Line, url: string): Promise<JsonObject> {
  for (let failures = 0; ; ) {
    const interval = pause(POLL_INTERVAL, line.signal);
    try {
      const body = await download(`${url}?wait=${WAIT_SECONDS}`, { ...line, ...LONG_POLL });
      if (body.length > 0) return toObject(body);
      failures = 0;
    } catch (error) {
      if (!mayPass(error) || ++failures > MAX_FAILED_POLLS) throw error;
    }
    await interval;
  }
}

export async function openMailbox(line: Line, { url, readToken }: Mailbox, accessTokenHash: string | undefined) {
  await download(url, { ...line, method: "PUT", bearer: readToken, body: { accessTokenHash } });
}

/** The unanswered requests, once there are some or the wait is over. */
export async function listRequests(line: Line, { url, readToken }: Mailbox): Promise<Letter[]> {
  const request = { ...line, ...LONG_POLL, bearer: readToken, maxBytes: MAX_LISTING_BYTES };
  const listing = await requestObject(`${url}/requests?wait=${WAIT_SECONDS}`, request);
  return memberOf(listing, "requests", (it) => isListOf(it, isLetter));
}

export async function putAnswer(line: Line, { url, readToken }: Mailbox, id: string, body: object) {
  await download(answerUrl(url, id), { ...line, method: "PUT", bearer: readToken, body });
}

export function hasExpired({ expiresAt }: Pick<Letter, "expiresAt">): boolean {
  return expiresAt * 1000 <= Date.now();
}

function mayPass(error: unknown): boolean {
  if (error instanceof ServiceRefusedError) return error.status === 429 || error.status >= 500;
  return error instanceof ServiceUnavailableError;
}

function answerUrl(mailbox: string, id: string): string {
  return `${mailbox}/requests/${id}/answer`;
}

/** It becomes part of a path. */
function isId(value: unknown): value is string {
  return isText(value) && /^[\w-]{1,128}$/.test(value);
}

function isLetter(value: unknown): value is Letter {
  return isObject(value) && isId(value.id) && isCount(value.expiresAt) && isObject(value.request);
}
