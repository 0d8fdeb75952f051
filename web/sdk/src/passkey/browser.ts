// The only module that touches the browser's globals.

import {
  PasskeyAlreadyRegisteredError,
  PasskeyCancelledError,
  UnsupportedAlgorithmError,
  UnsupportedBrowserError,
  WrongOriginError,
} from "../errors.js";
import type { RelyingParty } from "./key.js";

/** The page's own host and origin, unless given. */
export type RelyingPartyOptions = { [key in keyof RelyingParty]?: RelyingParty[key] | undefined };

/** Whether this page can use passkeys. Browsers offer them only on `https` and on `localhost`. */
export function isPasskeySupported(): boolean {
  return typeof PublicKeyCredential !== "undefined" && Boolean(globalThis.navigator?.credentials);
}

/** Whether the browser can offer passkeys in a field with `autocomplete="username webauthn"`. */
export async function isPasskeyAutofillSupported(): Promise<boolean> {
  return isPasskeySupported() && Boolean(await PublicKeyCredential.isConditionalMediationAvailable?.());
}

export function toRelyingParty({ rpId, origins }: RelyingPartyOptions): RelyingParty {
  assertSupported();
  return { rpId: rpId ?? location.hostname, origins: origins ?? [location.origin] };
}

export function createCredential(options: CredentialCreationOptions) {
  return prompt<AuthenticatorAttestationResponse>(() => navigator.credentials.create(options), options.signal, {
    InvalidStateError: (cause) => new PasskeyAlreadyRegisteredError(cause),
    NotSupportedError: (cause) => new UnsupportedAlgorithmError(undefined, cause),
    ConstraintError: (cause) => new UnsupportedBrowserError("discoverable passkeys with user verification", cause),
  });
}

export function getCredential(options: CredentialRequestOptions) {
  return prompt<AuthenticatorAssertionResponse>(() => navigator.credentials.get(options), options.signal, {
    NotSupportedError: (cause) => new UnsupportedBrowserError("this kind of passkey request", cause),
  });
}

async function prompt<Response>(
  ask: () => Promise<Credential | null>,
  signal: AbortSignal | undefined,
  meanings: Record<string, (cause: Error) => Error>,
): Promise<PublicKeyCredential & { response: Response }> {
  assertSupported();
  const credential = await ask().catch((error: unknown) => {
    if (signal?.aborted) throw new PasskeyCancelledError(error);
    if (!(error instanceof Error)) throw error;
    if (error.name === "NotAllowedError" || error.name === "AbortError") throw new PasskeyCancelledError(error);
    if (error.name === "SecurityError") throw new WrongOriginError(location.origin, error);
    throw meanings[error.name]?.(error) ?? error;
  });
  if (!credential) throw new PasskeyCancelledError();
  return credential as PublicKeyCredential & { response: Response };
}

function assertSupported() {
  if (!isPasskeySupported()) throw new UnsupportedBrowserError("passkeys");
}
