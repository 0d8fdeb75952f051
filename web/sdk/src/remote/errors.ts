import type { Address } from "viem";
import { StileError } from "../errors.js";
import { printable } from "../untrusted/values.js";

/** What became of a request to one authenticator. Only `state` and `authenticator` are not a stranger's word. */
export type AuthenticatorProgress = {
  /** Its place in the account's metadata. */
  readonly authenticator: number;
  readonly state: "sent" | "answered" | "declined" | "failed";
  /** The origin of the relay that this is about. A relay's failure is followed by a try at the next. */
  readonly relay?: string | undefined;
  readonly reason?: string | undefined;
};

export class NoAuthenticatorsError extends StileError {
  override name = "NoAuthenticatorsError";
  constructor(readonly address: Address) {
    super(`The account ${address} has published no authenticator.`);
  }
}

/** Every authenticator has had its say, or the time is up, and the proofs do not meet the policy. */
export class NotApprovedError extends StileError {
  override name = "NotApprovedError";
  constructor(
    /** The last word on each authenticator. */
    readonly outcomes: readonly AuthenticatorProgress[],
  ) {
    const told = outcomes.map(({ authenticator, state, reason }) => {
      return `Authenticator ${authenticator} ${state}${reason ? `: ${reason.replace(/\.$/, "")}` : ""}.`;
    });
    super(["The account's authenticators did not approve.", ...told].join(" "));
  }
}

export class InvalidSchemaError extends StileError {
  override name = "InvalidSchemaError";
  constructor(fault: string, cause?: unknown) {
    super(`The authenticator's schema is unusable: ${fault}.`, cause);
  }
}

/** A request does not fit its schema, or is not for this authenticator's account. */
export class InvalidAuthenticationRequestError extends StileError {
  override name = "InvalidAuthenticationRequestError";
  constructor(fault: string) {
    super(`The request is invalid: ${fault}.`);
  }
}

export function reasonOf(error: unknown): string {
  const { shortMessage, message } = Object(error);
  return printable(String(shortMessage ?? message ?? error));
}
