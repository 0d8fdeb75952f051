import { type StileAccount, toStileAccount } from "./account.js";
import { preparePolicyChange } from "./actions/policy.js";
import { type EcdsaSigner, toEcdsaApprover } from "./approvers/ecdsa.js";
import { toPasskeyApprover } from "./approvers/passkey.js";
import type { FactorApprover } from "./approvers/types.js";
import { DeploymentMismatchError, InvalidArgumentError } from "./errors.js";
import type { Passkey } from "./passkey/key.js";
import { type CreatePasskeyParameters, createPasskey } from "./passkey/registration.js";
import { type AccountClient, hasCode } from "./smart-account.js";
import type { Call, Deployment } from "./types.js";

type Network = { client: AccountClient; deployment: Deployment };

/** An owner must be able to sign in, which a U2F key cannot. */
export type OwnerPasskeyParameters = Omit<CreatePasskeyParameters, "account" | "memo" | "waiveUserVerification">;
export type CreatePasskeyWalletParameters = Network & { authMethod: "passkey" } & OwnerPasskeyParameters;
export type CreateEcdsaWalletParameters = Network & { authMethod: "ecdsa"; signer: EcdsaSigner };

export type Wallet = { readonly account: StileAccount };
export type PasskeyWallet = Wallet & { readonly passkey: Passkey };

/**
 * A new account with one owner and the default settings, so that its key alone finds it again. Nothing is sent:
 * `account.address` can receive funds at once, and the first operation deploys it.
 */
export function createWallet(parameters: CreatePasskeyWalletParameters): Promise<PasskeyWallet>;
export function createWallet(parameters: CreateEcdsaWalletParameters): Promise<Wallet>;
export async function createWallet(
  parameters: CreatePasskeyWalletParameters | CreateEcdsaWalletParameters,
): Promise<Wallet | PasskeyWallet> {
  const { client, deployment, authMethod } = parameters;
  const open = (owner: FactorApprover) =>
    toStileAccount({ client, deployment, approvers: [owner], config: { firstFactors: [owner.factor] } });
  if (authMethod === "ecdsa") return { account: await open(toEcdsaApprover(parameters.signer)) };
  if (authMethod !== "passkey") throw new InvalidArgumentError(`"${authMethod}" is neither "passkey" nor "ecdsa".`);
  // Before the prompt, so that a wrong chain leaves no useless passkey behind.
  if (!(await hasCode(client, deployment.factory))) throw new DeploymentMismatchError(deployment.factory);
  const passkey = await createPasskey(parameters);
  return { account: await open(toPasskeyApprover(passkey)), passkey };
}

/**
 * Registers another passkey for the account. It becomes an owner once an operation makes `call`. Pass the present
 * ones as `exclude`, or the backup may land on the same device.
 */
export async function createBackupPasskey(
  account: StileAccount,
  parameters: OwnerPasskeyParameters,
): Promise<{ passkey: Passkey; call: Call }> {
  const passkey = await createPasskey({ ...parameters, account: account.address });
  return { passkey, call: await preparePolicyChange(account, { addFirst: [toPasskeyApprover(passkey).factor] }) };
}
