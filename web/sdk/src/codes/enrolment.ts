// Making an identity a factor, finding it again on another device, and replacing its secret.

import { type Address, type Hex, isAddressEqual } from "viem";
import { hashIdentity } from "../approvers/provider.js";
import { InvalidArgumentError } from "../errors.js";
import { FactorKind, lowercase } from "../factor.js";
import type { Factor } from "../types.js";
import { InvalidServiceResponseError } from "../untrusted/errors.js";
import { memberOf } from "../untrusted/http.js";
import { isBytes, isText, type JsonObject } from "../untrusted/values.js";
import { providerKeyOf } from "../voucher.js";
import { type AskCredentials, passChallenge } from "./challenge.js";
import type { CodeService, IdType } from "./service.js";

/** Plain JSON, to keep on the device. Whoever has it can have codes sent, and use up the tries at them. */
export type Enrolment = {
  readonly idType: IdType;
  /** As the service normalised it. */
  readonly identity: string;
  readonly salt: Hex;
  /** `hashIdentity` of those two, which is all that the chain sees. */
  readonly name: Hex;
};

type Claim = {
  idType: IdType;
  /** An email address or a phone number; for `totp` and `key`, any label. */
  identity: string;
  ask: AskCredentials;
};

/** Proves an identity, for one account's factor. `key` is the address that will answer, for the type `key`. */
export async function enrolIdentity(
  service: CodeService,
  { idType, identity, key, ask }: Claim & { key?: Address | undefined },
): Promise<Enrolment> {
  const answer = await passChallenge(service, { purpose: "enrolment", body: { idType, identity, key }, ask });
  return readEnrolment(answer, idType);
}

/** Gets back the enrolment behind one of an account's factors, by proving its identity again. */
export async function signInWithCode(
  service: CodeService,
  { idType, identity, factor, ask }: Claim & { factor: Factor },
): Promise<Enrolment> {
  const key = factor.kind === FactorKind.provider && providerKeyOf(factor);
  if (!key || !isAddressEqual(key.provider, service.provider)) {
    throw new InvalidArgumentError(`The factor is not one of provider ${service.provider}.`);
  }
  const { name } = key;
  const answer = await passChallenge(service, { purpose: "sign-in", body: { idType, identity, name }, ask });
  return readEnrolment(answer, idType, name);
}

/** Moves a `totp` enrolment to a new secret, or a `key` one to the address `key`. The factor stays as it is. */
export async function replaceSecret(
  service: CodeService,
  { enrolment, key, ask }: { enrolment: Enrolment; key?: Address | undefined; ask: AskCredentials },
): Promise<Enrolment> {
  const { idType, identity, salt, name } = enrolment;
  const answer = await passChallenge(service, { purpose: "replacement", body: { idType, identity, salt, key }, ask });
  return readEnrolment(answer, idType, name);
}

function readEnrolment(answer: JsonObject, idType: IdType, expected?: Hex): Enrolment {
  const identity = memberOf(answer, "identity", isText);
  const salt = memberOf(answer, "salt", (it) => isBytes(it, 32));
  const name = hashIdentity({ identity, salt });
  if (name !== lowercase(expected ?? memberOf(answer, "name", isBytes))) {
    throw new InvalidServiceResponseError("its identity and salt do not give the factor's name");
  }
  return { idType, identity, salt, name };
}
