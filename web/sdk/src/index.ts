export {
  type AccountCreation,
  prepareDeployment,
  type StileAccount,
  type ToStileAccountParameters,
  toStileAccount,
  withApprovers,
} from "./account.js";
export { signBatch } from "./actions/batch.js";
export { prepareCrypto2faChange, prepareCrypto2faFinish, preparePolicyChange } from "./actions/policy.js";
export { prepareValidatorCaching, wasExecuted } from "./actions/providers.js";
export * from "./actions/recovery.js";
export * from "./actions/sessions.js";
export * from "./approvers/contract.js";
export { type EcdsaSigner, toCrypto2faApprover, toEcdsaApprover } from "./approvers/ecdsa.js";
export * from "./approvers/passkey.js";
export * from "./approvers/provider.js";
export type * from "./approvers/types.js";
export * from "./codes/approver.js";
export type { AskCredentials, CredentialsPrompt } from "./codes/challenge.js";
export * from "./codes/enrolment.js";
export { type CodeService, type IdType, type ToCodeServiceParameters, toCodeService } from "./codes/service.js";
export { type AccountConfigInput, computeAccountAddress, type PolicyChangeInput } from "./config.js";
export * from "./discovery.js";
export * from "./errors.js";
export { FactorKind, Role } from "./factor.js";
export * from "./generated/abi.js";
export { parseRegistration, type Registration } from "./passkey/attestation-object.js";
export { isPasskeyAutofillSupported, isPasskeySupported, type RelyingPartyOptions } from "./passkey/browser.js";
export type { Passkey, RelyingParty } from "./passkey/key.js";
export { saveAccountToPasskey } from "./passkey/large-blob.js";
export { type AuthenticatorModel, type CreatePasskeyParameters, createPasskey } from "./passkey/registration.js";
export type { Policy } from "./policy.js";
export * from "./remote/account.js";
export { type Authenticator, generateAuthenticatorKey, toAuthenticationInfo } from "./remote/authenticator.js";
export { type AuthenticatorProgress, NoAuthenticatorsError, NotApprovedError } from "./remote/errors.js";
export type { IncomingRequest } from "./remote/incoming.js";
export * from "./remote/listen.js";
export * from "./remote/metadata.js";
export * from "./sign-in.js";
export type { Subject } from "./subject.js";
export type * from "./types.js";
export * from "./untrusted/errors.js";
export * from "./wallet.js";
