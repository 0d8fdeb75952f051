import { type Address, concat, getAddress, type Hex, size, slice } from "viem";
import { bufferToHex, hexToBuffer, randomHex } from "../bytes.js";
import { InvalidArgumentError } from "../errors.js";
import { checkCeremony, toDescriptor } from "./assertion.js";
import { ES256, readAttestationObject } from "./attestation-object.js";
import { createCredential, type RelyingPartyOptions, toRelyingParty } from "./browser.js";
import { type Passkey, toPins } from "./key.js";

/** A kind of authenticator, as the FIDO Metadata Service lists them. */
export type AuthenticatorModel = {
  /** A UUID. */
  readonly aaguid: string;
  /** Its maker's attestation roots, in PEM or base64. */
  readonly rootCertificates: readonly string[];
};

export type CreatePasskeyParameters = RelyingPartyOptions & {
  /** What the authenticator lists it under. It never reaches the chain. */
  username: string;
  /** The app's name in the prompt. By default, `rpId`. */
  rpName?: string | undefined;
  /** The account that it will be added to, which signing in then finds. */
  account?: Address | undefined;
  /** In place of `account`: up to 54 bytes, not secret, from which `signInWithPasskey` gets an account's settings. */
  memo?: Hex | undefined;
  /** An authenticator that holds one of these is refused. */
  exclude?: readonly Pick<Passkey, "id">[] | undefined;
  /** Only an authenticator that proves to be one of these is accepted. */
  requireModels?: readonly AuthenticatorModel[] | undefined;
  /** Accepts a U2F key, which neither verifies its user nor can be signed in with. */
  waiveUserVerification?: boolean | undefined;
  signal?: AbortSignal | undefined;
};

/** "stile" and a version. The account's address follows, then random bytes. */
const HANDLE_PREFIX = "0x7374696c6501";
const HANDLE_RANDOM_LENGTH = 16;
/** The same for a memo, which leaves less of a handle's 64 bytes. */
const MEMO_PREFIX = "0x7374696c6502";
const MEMO_RANDOM_LENGTH = 4;
const MAX_MEMO_LENGTH = 54;

/** Registers a discoverable passkey, in one prompt. */
export async function createPasskey(parameters: CreatePasskeyParameters): Promise<Passkey> {
  const { username, exclude = [], requireModels, waiveUserVerification = false, signal } = parameters;
  const party = toRelyingParty(parameters);
  const pins = toPins(party);
  const challenge = randomHex(32);
  const demand = waiveUserVerification ? "preferred" : "required";
  const { response } = await createCredential({
    publicKey: {
      rp: { id: party.rpId, name: parameters.rpName ?? party.rpId },
      user: { id: hexToBuffer(newUserHandle(parameters)), name: username, displayName: username },
      challenge: hexToBuffer(challenge),
      pubKeyCredParams: [{ type: "public-key", alg: ES256 }],
      authenticatorSelection: {
        residentKey: demand,
        requireResidentKey: !waiveUserVerification,
        userVerification: demand,
      },
      excludeCredentials: exclude.map(({ id }) => toDescriptor(id)),
      attestation: requireModels ? "direct" : "none",
      extensions: { largeBlob: { support: "preferred" } },
    },
    ...(signal && { signal }),
  });

  const clientDataJSON = bufferToHex(response.clientDataJSON);
  const object = readAttestationObject(bufferToHex(response.attestationObject));
  checkCeremony(
    { authenticatorData: object.authenticatorData, clientDataJSON },
    { type: "webauthn.create", challenge, pins, requireUserVerification: !waiveUserVerification },
  );
  if (requireModels) {
    // Loaded late: the X.509 library is large, and few apps need it.
    const { verifyAttestation } = await import("./attestation.js");
    await verifyAttestation(object, clientDataJSON, requireModels);
  }
  const { id, publicKey, isSyncable, isSynced } = object.registration;
  return { id, publicKey, ...party, isSyncable, isSynced };
}

/** The account that a passkey was created for, if any. */
export function accountInUserHandle(handle: Hex | undefined): Address | undefined {
  const start = size(HANDLE_PREFIX);
  const isOurs = handle?.startsWith(HANDLE_PREFIX) && size(handle) === start + 20 + HANDLE_RANDOM_LENGTH;
  return handle && isOurs ? getAddress(slice(handle, start, start + 20)) : undefined;
}

/** The memo that a passkey was created with, if any. */
export function memoInUserHandle(handle: Hex | undefined): Hex | undefined {
  if (!handle?.startsWith(MEMO_PREFIX)) return undefined;
  return `0x${handle.slice(MEMO_PREFIX.length, -2 * MEMO_RANDOM_LENGTH)}`;
}

/** Always new: an authenticator overwrites a passkey that has the same handle, and its account would be lost. */
function newUserHandle({ account, memo }: CreatePasskeyParameters): Hex {
  if (memo) {
    if (account) throw new InvalidArgumentError("A passkey has room for an account or a memo, not both.");
    if (size(memo) > MAX_MEMO_LENGTH) {
      throw new InvalidArgumentError(`A memo has ${MAX_MEMO_LENGTH} bytes at most, not ${size(memo)}.`);
    }
    return concat([MEMO_PREFIX, memo, randomHex(MEMO_RANDOM_LENGTH)]);
  }
  return concat([...(account ? ([HANDLE_PREFIX, account] as const) : []), randomHex(HANDLE_RANDOM_LENGTH)]);
}
