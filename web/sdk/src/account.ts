import { type Address, encodeFunctionData, isAddressEqual, type OneOf } from "viem";
import type { Approver } from "./approvers/types.js";
import { type AccountConfigInput, computeAccountAddress, toAccountConfig } from "./config.js";
import { AccountNotDeployedError, DeploymentMismatchError, InvalidConfigError } from "./errors.js";
import { stileFactoryAbi } from "./generated/abi.js";
import { assertDistinctKeys, initialPolicy, newHookKey, type Policy, readPolicy } from "./policy.js";
import { revertName } from "./revert.js";
import { Bench, type Seat } from "./seating.js";
import {
  type AccountClient,
  buildSmartAccount,
  chainIdOf,
  entryPointAt,
  hasCode,
  readEntryPoint,
  type SmartAccountWith,
  seatedSigner,
} from "./smart-account.js";
import type { AccountConfig, Call, Deployment } from "./types.js";
import { simulateContract } from "./untrusted/contracts.js";
import { chooseValidators } from "./validators.js";

/** What fixes an account's address. */
export type AccountCreation = { readonly config: AccountConfig; readonly nonce: bigint };

/** A viem `SmartAccount`. */
export type StileAccount = SmartAccountWith<{
  readonly approvers: readonly Approver[];
  readonly chainId: number;
  /** Unknown for an account that was opened by its address. */
  readonly creation: AccountCreation | undefined;
  readonly deployment: Deployment;
  /** Who may approve. Before the account is deployed, that is what its settings say. */
  getPolicy(): Promise<Policy>;
}>;

export type ToStileAccountParameters = {
  client: AccountClient;
  deployment: Deployment;
  /** The keys at hand, in order of preference. Only as many as the policy needs are asked. */
  approvers: readonly Approver[];
} & OneOf<
  | {
      /** The settings that the account was, or will be, created with. */
      config: AccountConfigInput;
      /** Tells apart accounts with the same settings. 0 by default. */
      nonce?: bigint | undefined;
    }
  | {
      /** An account that is deployed. */
      address: Address;
    }
>;

/** Opens an account by its first settings or by its address. Its first operation deploys it. */
export async function toStileAccount(parameters: ToStileAccountParameters): Promise<StileAccount> {
  const { client, deployment, approvers } = parameters;
  const { address, creation, entryPoint } = await locate(parameters);
  const getPolicy = async () =>
    creation && !(await hasCode(client, address)) ? initialPolicy(creation.config) : readPolicy(client, address);
  const extend = { approvers, chainId: await chainIdOf(client), creation, deployment, getPolicy };
  return buildSmartAccount({
    client,
    address,
    entryPoint,
    creation: creation && creationCall(deployment, creation),
    signer: seatedSigner(() => operationSeats({ ...extend, client, address })),
    extend,
  });
}

/** The same account, with other keys at hand. */
export function withApprovers(account: StileAccount, approvers: readonly Approver[]): Promise<StileAccount> {
  const { client, deployment, address, creation } = account;
  return toStileAccount({ client, deployment, approvers, ...(creation ?? { address }) });
}

/** The transaction that deploys the account without an operation; none if it is deployed. Anyone may send it. */
export async function prepareDeployment(account: StileAccount): Promise<Call | undefined> {
  const { creation, deployment } = account;
  return creation && !(await account.isDeployed()) ? creationCall(deployment, creation) : undefined;
}

type Keyholder = Pick<StileAccount, "client" | "address" | "approvers" | "creation" | "getPolicy">;

export async function benchOf(account: Keyholder): Promise<Bench> {
  return Bench.of(account.client, await account.getPolicy(), account.approvers);
}

/** Who signs the account's next operation. */
export async function operationSeats(account: Keyholder): Promise<Seat[]> {
  return chooseValidators(account, (await benchOf(account)).fullPolicy());
}

/** A transaction to an address without code would succeed, and do nothing. */
export async function assertDeployed(account: StileAccount): Promise<void> {
  if (!(await account.isDeployed())) throw new AccountNotDeployedError(account.address);
}

async function locate({ client, deployment, ...named }: ToStileAccountParameters) {
  if (named.address !== undefined) {
    return { address: named.address, creation: undefined, entryPoint: await readEntryPoint(client, named.address) };
  }
  const creation = { config: toAccountConfig(named.config), nonce: named.nonce ?? 0n };
  const address = computeAccountAddress({ deployment, ...creation });
  if (!(await hasCode(client, address))) await rehearseCreation(client, deployment, creation, address);
  return { address, creation, entryPoint: entryPointAt(creation.config.entryPoint) };
}

/** Funds that are sent to an address that can never be deployed are lost, so no such address is given out. */
async function rehearseCreation(client: AccountClient, deployment: Deployment, creation: AccountCreation, at: Address) {
  const { config, nonce } = creation;
  if (!(await hasCode(client, deployment.factory))) throw new DeploymentMismatchError(deployment.factory);
  const { result } = await simulateContract(client, {
    address: deployment.factory,
    abi: stileFactoryAbi,
    functionName: "createConfiguredAccount",
    args: [config, nonce],
  }).catch((error: unknown) => {
    const reason = revertName(error);
    throw reason ? new InvalidConfigError(reason, error) : error;
  });
  if (!isAddressEqual(result, at)) throw new DeploymentMismatchError(deployment.factory);
  const factors = initialPolicy(config).factors.map(({ factor }) => factor);
  assertDistinctKeys(deployment, factors, newHookKey(deployment, config.hooks));
}

function creationCall({ factory }: Deployment, { config, nonce }: AccountCreation): Call {
  const args = [config, nonce] as const;
  return {
    to: factory,
    data: encodeFunctionData({ abi: stileFactoryAbi, functionName: "createConfiguredAccount", args }),
  };
}
