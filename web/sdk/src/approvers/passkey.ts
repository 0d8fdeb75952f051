import type { Hex } from "viem";
import { InvalidPasskeyResponseError } from "../errors.js";
import { FactorKind, toFactor } from "../factor.js";
import { checkCeremony, isSignedBy, requestAssertion } from "../passkey/assertion.js";
import { type Passkey, pinnedKey, pinsOf } from "../passkey/key.js";
import { encodeAbiAssertion, stubAssertion } from "../passkey/proof.js";
import type { Deployment } from "../types.js";
import { toContractApprover } from "./contract.js";
import type { Assertion, FactorApprover } from "./types.js";

export type PasskeyApproverOptions = {
  /** Enrols it as a key that need not verify its user, such as a U2F key. */
  waiveUserVerification?: boolean | undefined;
  /** The longest `clientDataJSON` that its stub pays for, in bytes. */
  maxClientDataLength?: number | undefined;
};

/** A passkey that the browser holds. Each approval is one prompt. */
export function toPasskeyApprover(passkey: Passkey, options: PasskeyApproverOptions = {}): FactorApprover {
  const { waiveUserVerification = false, maxClientDataLength } = options;
  return {
    type: "factor",
    factor: { ...toFactor(FactorKind.passkey, pinnedKey(passkey)), waiveUserVerification },
    stub: ({ key }) => ({ type: "passkey", key, assertion: stubAssertion(key, passkey.origins, maxClientDataLength) }),
    async prove({ hash }, { key, waiveUserVerification }) {
      return { type: "passkey", key, assertion: await approve(passkey, key, hash, !waiveUserVerification) };
    },
  };
}

/** A passkey as a contract factor, judged by the passkey validator. It costs more than `toPasskeyApprover`. */
export function toPasskeyValidatorApprover(passkey: Passkey, deployment: Deployment): FactorApprover {
  const key = pinnedKey(passkey);
  return toContractApprover({
    validator: deployment.passkeyValidator,
    key,
    stub: encodeAbiAssertion(stubAssertion(key, passkey.origins)),
    prove: async ({ hash }) => encodeAbiAssertion(await approve(passkey, key, hash, true)),
  });
}

/** Makes the account's checks first, since a bundler would only say "AA24 signature error". */
async function approve(
  passkey: Passkey,
  key: Hex,
  challenge: Hex,
  requireUserVerification: boolean,
): Promise<Assertion> {
  const { rpId, id } = passkey;
  const { assertion } = await requestAssertion({ rpId, id, challenge, requireUserVerification });
  checkCeremony(assertion, { type: "webauthn.get", challenge, pins: pinsOf(key), requireUserVerification });
  if (!isSignedBy(assertion, passkey.publicKey)) throw new InvalidPasskeyResponseError("another key signed it");
  return assertion;
}
