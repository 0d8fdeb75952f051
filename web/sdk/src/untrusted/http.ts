// HTTP to URLs that a stranger chose, bounded in time and in size.

import { concatBytes } from "viem";
import { StileError } from "../errors.js";
import {
  InvalidServiceResponseError,
  RateLimitedError,
  type ServiceRefusal,
  ServiceRefusedError,
  ServiceUnavailableError,
} from "./errors.js";
import { withDeadline } from "./time.js";
import { transmit } from "./transport.js";
import { checkUrl, isDevChain } from "./url.js";
import { isCount, isObject, isText, type JsonObject, parseObject, printable } from "./values.js";

export const REQUEST_TIMEOUT = 10_000;
const MAX_REPLY_BYTES = 256 * 1024;

type HttpRequest = {
  /** The chain on which the URL was found. */
  chainId: number;
  method?: "GET" | "POST" | "PUT";
  bearer?: string;
  body?: object;
  /** In milliseconds, from looking the name up to the reply's last byte. */
  timeout?: number;
  maxBytes?: number;
  signal?: AbortSignal | undefined;
  /** The errors for the refusals that mean something on this route, by code. */
  refusals?: ReadonlyMap<string, new (refusal: ServiceRefusal) => ServiceRefusedError>;
};

/** The body of a reply that reports success. */
export async function download(address: string, request: HttpRequest): Promise<Uint8Array> {
  const url = checkUrl(address, request.chainId);
  const { timeout = REQUEST_TIMEOUT, signal } = request;
  const { status, body } = await withDeadline({ timeout, signal }, (deadline) =>
    exchange(url, request, deadline).catch((error: unknown) => {
      if (error instanceof StileError) throw error;
      const fault = deadline.aborted ? `did not answer within ${timeout / 1000} seconds` : "cannot be reached";
      throw new ServiceUnavailableError(url.origin, fault, error);
    }),
  );
  if (status >= 200 && status < 300) return body;
  const refusal = readRefusal(status, body);
  if (!refusal) throw new ServiceUnavailableError(url.origin, `answered with status ${status}`);
  const fallback = refusal.code === "rate_limited" ? RateLimitedError : ServiceRefusedError;
  throw new (request.refusals?.get(refusal.code) ?? fallback)(refusal);
}

export async function requestObject(address: string, request: HttpRequest): Promise<JsonObject> {
  return toObject(await download(address, request));
}

export function toObject(body: Uint8Array): JsonObject {
  const object = parseObject(body);
  if (!object) throw new InvalidServiceResponseError("it is not a JSON object");
  return object;
}

/** A member of a service's answer. */
export function memberOf<Value>(answer: JsonObject, name: string, isValid: (value: unknown) => value is Value): Value {
  const value = answer[name];
  if (!isValid(value)) throw new InvalidServiceResponseError(`its "${name}" is missing or malformed`);
  return value;
}

async function exchange(url: URL, request: HttpRequest, signal: AbortSignal) {
  const { chainId, method = "GET", bearer, body, maxBytes = MAX_REPLY_BYTES } = request;
  const reply = await transmit(url, {
    method,
    headers: {
      ...(bearer && { authorization: `Bearer ${bearer}` }),
      ...(body && { "content-type": "application/json" }),
    },
    body: body && JSON.stringify(body),
    signal,
    allowPrivate: isDevChain(chainId),
  });
  const { status } = reply;
  if (status === 0 || (status >= 300 && status < 400)) throw new InvalidServiceResponseError("it is a redirect");
  const chunks = [];
  let length = 0;
  for await (const chunk of reply.body) {
    length += chunk.length;
    if (length > maxBytes) throw new InvalidServiceResponseError(`it has over ${maxBytes} bytes`);
    chunks.push(chunk);
  }
  return { status, body: concatBytes(chunks) };
}

function readRefusal(status: number, body: Uint8Array): ServiceRefusal | undefined {
  const error = parseObject(body)?.error;
  if (!isObject(error) || !isText(error.code) || !isText(error.message)) return undefined;
  const [retryAfter, triesLeft] = [error.retryAfter, error.triesLeft].map((it) => (isCount(it) ? it : undefined));
  return { status, code: printable(error.code), message: printable(error.message), retryAfter, triesLeft };
}
