// How a request to a relay, a code service or a schema's host fails.

import { StileError } from "../errors.js";

export type UrlFault = "malformed" | "notHttps" | "credentials" | "notGlobal";

const URL_FAULTS: Record<UrlFault, string> = {
  malformed: "it is malformed or too long",
  notHttps: "it does not use https",
  credentials: "it holds a user name or a password",
  notGlobal: "its host is not on the public internet",
};

/** No connection was made. The URL is not quoted, since it may hold a secret. */
export class UnsafeUrlError extends StileError {
  override name = "UnsafeUrlError";
  constructor(readonly fault: UrlFault) {
    super(`The URL is refused: ${URL_FAULTS[fault]}.`);
  }
}

export class ServiceUnavailableError extends StileError {
  override name = "ServiceUnavailableError";
  constructor(
    readonly origin: string,
    fault: string,
    cause?: unknown,
  ) {
    super(`The service at ${origin} ${fault}.`, cause);
  }
}

export class InvalidServiceResponseError extends StileError {
  override name = "InvalidServiceResponseError";
  constructor(fault: string, cause?: unknown) {
    super(`The service's answer is unusable: ${fault}.`, cause);
  }
}

/** A refusal, as Stile's services word it. */
export type ServiceRefusal = {
  readonly status: number;
  /** For programs, such as `mailbox_full`. */
  readonly code: string;
  readonly message: string;
  /** Seconds to wait before trying again. */
  readonly retryAfter: number | undefined;
  readonly triesLeft: number | undefined;
};

export class ServiceRefusedError extends StileError {
  override name = "ServiceRefusedError";
  readonly status: number;
  readonly code: string;
  readonly retryAfter: number | undefined;
  readonly triesLeft: number | undefined;
  constructor(refusal: ServiceRefusal, sentence = `The service refused: ${refusal.message}`) {
    super(sentence);
    this.status = refusal.status;
    this.code = refusal.code;
    this.retryAfter = refusal.retryAfter;
    this.triesLeft = refusal.triesLeft;
  }
}

export class RateLimitedError extends ServiceRefusedError {
  override name = "RateLimitedError";
  constructor(refusal: ServiceRefusal) {
    super(refusal, `The service has had too many requests. ${tryAgain(refusal)}`);
  }
}

export class WrongCredentialsError extends ServiceRefusedError {
  override name = "WrongCredentialsError";
  constructor(refusal: ServiceRefusal) {
    super(refusal, `The code or the signature was wrong too many times. ${tryAgain(refusal)}`);
  }
}

export class CodeLockedError extends ServiceRefusedError {
  override name = "CodeLockedError";
  constructor(refusal: ServiceRefusal) {
    super(refusal, `Too many wrong codes have locked this factor. ${tryAgain(refusal)}`);
  }
}

export class CodeExpiredError extends ServiceRefusedError {
  override name = "CodeExpiredError";
  constructor(refusal: ServiceRefusal) {
    super(refusal, "The code has expired, or was used. Ask for a new one.");
  }
}

function tryAgain({ retryAfter }: ServiceRefusal): string {
  if (retryAfter === undefined) return "Try again later.";
  const minutes = Math.max(1, Math.ceil(retryAfter / 60));
  return `Try again in ${minutes} minute${minutes === 1 ? "" : "s"}.`;
}
