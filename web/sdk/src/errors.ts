import { type Address, BaseError, type Hex } from "viem";

/** The base of every error that this package raises. `shortMessage` is a sentence for a person. */
export class StileError extends BaseError {
  constructor(message: string, cause?: unknown) {
    super(message, cause instanceof Error ? { cause } : {});
  }
}

/** An argument is out of its range, or not in its format. */
export class InvalidArgumentError extends StileError {
  override name = "InvalidArgumentError";
}

/** The factory refuses these settings, so whatever was sent to their address would be lost. */
export class InvalidConfigError extends StileError {
  override name = "InvalidConfigError";
  constructor(
    /** The name of the contract's error, such as `DuplicateFactor`. */
    readonly reason: string,
    cause: unknown,
  ) {
    super(`No account can be created with these settings: ${reason}.`, cause);
  }
}

export class DeploymentMismatchError extends StileError {
  override name = "DeploymentMismatchError";
  constructor(readonly factory: Address) {
    super(`This chain has no factory at ${factory} that creates the accounts of this deployment.`);
  }
}

export class AccountNotDeployedError extends StileError {
  override name = "AccountNotDeployedError";
  constructor(readonly address: Address) {
    super(`No account is deployed at ${address}.`);
  }
}

export class RepeatedKeyError extends StileError {
  override name = "RepeatedKeyError";
  constructor(readonly key: Hex) {
    super(`The key ${key} would count as two factors.`);
  }
}

/** The approvers at hand cannot give what the policy asks. Nobody was prompted. */
export class MissingApproversError extends StileError {
  override name = "MissingApproversError";
  constructor(missing: string) {
    super(`The approvers lack ${missing}.`);
  }
}

export class SessionNotFoundError extends StileError {
  override name = "SessionNotFoundError";
  constructor(readonly sessionId: number) {
    super(`Session ${sessionId} was revoked, or never granted.`);
  }
}

/** A session key, or an account that is reached through its relays, was asked to sign a message. */
export class OperationsOnlyError extends StileError {
  override name = "OperationsOnlyError";
  constructor(signer: string) {
    super(`${signer} signs operations only, not messages.`);
  }
}

export class UnsupportedTypedDataError extends StileError {
  override name = "UnsupportedTypedDataError";
  constructor(readonly primaryType: string) {
    super(`Typed data of type "${primaryType}" cannot be nested by ERC-7739.`);
  }
}

export class ProposalNotFoundError extends StileError {
  override name = "ProposalNotFoundError";
  constructor(readonly hash: Hex) {
    super(`Recovery ${hash} is pending, but the node has no event for it in the blocks that were searched.`);
  }
}

export class NoCodeServiceError extends StileError {
  override name = "NoCodeServiceError";
  constructor(readonly provider: Address) {
    super(`No provider at ${provider} names a code service in its metadata.`);
  }
}

/** Browsers do not tell a dismissed prompt from one that timed out or found no passkey. */
export class PasskeyCancelledError extends StileError {
  override name = "PasskeyCancelledError";
  constructor(cause?: unknown) {
    super("The passkey prompt was cancelled, or timed out.", cause);
  }
}

export class PasskeyAlreadyRegisteredError extends StileError {
  override name = "PasskeyAlreadyRegisteredError";
  constructor(cause: unknown) {
    super("This authenticator already holds one of these passkeys. Use another.", cause);
  }
}

export class InvalidPasskeyResponseError extends StileError {
  override name = "InvalidPasskeyResponseError";
  constructor(fault: string, cause?: unknown) {
    super(`The authenticator's answer is unusable: ${fault}.`, cause);
  }
}

export class UnsupportedBrowserError extends StileError {
  override name = "UnsupportedBrowserError";
  constructor(feature: string, cause?: unknown) {
    super(`This browser or device does not offer ${feature} on this page.`, cause);
  }
}

export class UnsupportedAlgorithmError extends StileError {
  override name = "UnsupportedAlgorithmError";
  constructor(
    /** Such as `RS256 (-257)`; absent if the authenticator made no key at all. */
    readonly algorithm: string | undefined,
    cause?: unknown,
  ) {
    super(`Stile needs an ES256 key on P-256, but the authenticator offers ${algorithm ?? "none"}.`, cause);
  }
}

export class UserNotVerifiedError extends StileError {
  override name = "UserNotVerifiedError";
  constructor() {
    super("The authenticator did not verify its user with a PIN or a biometric.");
  }
}

export class WrongOriginError extends StileError {
  override name = "WrongOriginError";
  constructor(
    readonly origin: string,
    cause?: unknown,
  ) {
    super(`This passkey cannot be used at ${origin}.`, cause);
  }
}

export class AttestationRefusedError extends StileError {
  override name = "AttestationRefusedError";
  constructor(fault: string, cause?: unknown) {
    super(`This authenticator is not proven to be of an accepted model: ${fault}.`, cause);
  }
}
