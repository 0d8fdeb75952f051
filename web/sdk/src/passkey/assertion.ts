import { p256 } from "@noble/curves/nist.js";
import { bytesToHex, concat, type Hex, hexToBytes, sha256, slice } from "viem";
import type { Assertion } from "../approvers/types.js";
import { base64UrlToHex, bufferToHex, hexToBase64Url, hexToBuffer } from "../bytes.js";
import { InvalidPasskeyResponseError, UserNotVerifiedError, WrongOriginError } from "../errors.js";
import { getCredential } from "./browser.js";
import { hashOrigin, type Pins } from "./key.js";
import { readClientData, readFlags } from "./signed-data.js";

type SignedData = Omit<Assertion, "signature">;

/** Prompts once. Without an `id`, the user picks among the relying party's passkeys. */
export async function requestAssertion(request: {
  rpId: string;
  id?: string | undefined;
  challenge: Hex;
  requireUserVerification: boolean;
  largeBlob?: AuthenticationExtensionsLargeBlobInputs;
  autofill?: boolean | undefined;
  signal?: AbortSignal | undefined;
}) {
  const { rpId, id, challenge, requireUserVerification, largeBlob, autofill, signal } = request;
  const credential = await getCredential({
    publicKey: {
      rpId,
      challenge: hexToBuffer(challenge),
      allowCredentials: id === undefined ? [] : [toDescriptor(id)],
      userVerification: requireUserVerification ? "required" : "preferred",
      ...(largeBlob && { extensions: { largeBlob } }),
    },
    ...(autofill && { mediation: "conditional" }),
    ...(signal && { signal }),
  });
  const { authenticatorData, clientDataJSON, signature, userHandle } = credential.response;
  const assertion: Assertion = {
    authenticatorData: bufferToHex(authenticatorData),
    clientDataJSON: bufferToHex(clientDataJSON),
    signature: fromDer(new Uint8Array(signature)),
  };
  return {
    id: credential.id,
    assertion,
    userHandle: userHandle ? bufferToHex(userHandle) : undefined,
    largeBlob: credential.getClientExtensionResults().largeBlob,
  };
}

export function toDescriptor(id: string): PublicKeyCredentialDescriptor {
  return { type: "public-key", id: hexToBuffer(base64UrlToHex(id)) };
}

/** The account's own checks, but for that of the signature. */
export function checkCeremony(
  { authenticatorData, clientDataJSON }: SignedData,
  expected: { type: string; challenge: Hex; pins: Pins | undefined; requireUserVerification: boolean },
): void {
  const { type, challenge, origin, isCrossOrigin } = readClientData(clientDataJSON);
  const flags = readFlags(authenticatorData);
  const { pins } = expected;
  if (type !== expected.type || challenge !== hexToBase64Url(expected.challenge)) {
    throw new InvalidPasskeyResponseError("it answers another request");
  }
  if (pins) {
    const isAtHome =
      pins.originHashes.includes(hashOrigin(origin)) && pins.rpIdHash === slice(authenticatorData, 0, 32);
    if (!isAtHome || isCrossOrigin) throw new WrongOriginError(origin);
  }
  if (!flags.isUserPresent) throw new InvalidPasskeyResponseError("no user was present");
  if (expected.requireUserVerification && !flags.isUserVerified) throw new UserNotVerifiedError();
  if (flags.isSynced && !flags.isSyncable) throw new InvalidPasskeyResponseError("it is synced, yet cannot be");
}

export function isSignedBy(assertion: Assertion, publicKey: Hex): boolean {
  const point = hexToBytes(concat(["0x04", publicKey]));
  return p256.verify(hexToBytes(assertion.signature), digest(assertion), point, { lowS: false, format: "compact" });
}

/** The two keys under which the assertion verifies. Only the true one comes up again in another assertion. */
export function recoverPublicKeys(assertion: Assertion): Hex[] {
  const signature = p256.Signature.fromCompact(hexToBytes(assertion.signature));
  return [0, 1].map((parity) => {
    const point = signature.addRecoveryBit(parity).recoverPublicKey(digest(assertion));
    return bytesToHex(point.toRawBytes(false).subarray(1));
  });
}

/** `r ‖ s`. */
export function fromDer(signature: Uint8Array): Hex {
  try {
    return bytesToHex(p256.Signature.fromDER(signature).toCompactRawBytes());
  } catch (error) {
    throw new InvalidPasskeyResponseError("its signature is not one of ES256", error);
  }
}

/** What an authenticator signs, in an assertion and in an attestation. */
export function signedBytes({ authenticatorData, clientDataJSON }: SignedData): Hex {
  return concat([authenticatorData, sha256(clientDataJSON)]);
}

function digest(signed: SignedData): Uint8Array {
  return sha256(signedBytes(signed), "bytes");
}
