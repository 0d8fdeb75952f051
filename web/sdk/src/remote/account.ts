// A dApp's side: an account that it knows only by its address.

import type { Address, Client, Hex } from "viem";
import { type BundlerClient, estimateUserOperationGas, type UserOperationRequest } from "viem/account-abstraction";
import { FactorKind } from "../factor.js";
import { readPolicy } from "../policy.js";
import {
  type AccountClient,
  buildSmartAccount,
  chainIdOf,
  type GasLimits,
  readEntryPoint,
  type Signer,
  type SmartAccountWith,
} from "../smart-account.js";
import { type AskOptions, askAuthenticators } from "./ask.js";
import { NoAuthenticatorsError } from "./errors.js";
import { getAuthenticationInfo } from "./metadata.js";
import { dearestStubs, signingFactors } from "./stubs.js";

const LIMITS = ["callGasLimit", "preVerificationGas", "verificationGasLimit"] as const;

/** A viem `SmartAccount` whose operations the account's authenticators sign. It signs no messages. */
export type RemoteAccount = SmartAccountWith<{ readonly chainId: number }>;

export type ToRemoteAccountParameters = AskOptions & {
  client: Client;
  /** An account that is deployed, and has published an authenticator. */
  address: Address;
  /** The bundler client that will send. With it, the gas covers whichever factors answer, also of mixed kinds. */
  bundler?: Client | undefined;
};

/** Opens an account by its ERC-6662 metadata. Nobody is asked anything until an operation is signed. */
export async function toRemoteAccount(parameters: ToRemoteAccountParameters): Promise<RemoteAccount> {
  const { client, address, bundler } = parameters;
  const account = { client, address };
  const entryPoint = await readEntryPoint(client, address);
  const getAuthenticators = async () => {
    const authenticators = await getAuthenticationInfo(account);
    if (authenticators.length === 0) throw new NoAuthenticatorsError(address);
    return authenticators;
  };
  await getAuthenticators();
  const signer: Signer = {
    isRechecked: async () =>
      signingFactors(await readPolicy(client, address)).some(({ factor }) => factor.kind === FactorKind.provider),
    stub: async () => (await dearestStubs(account))[0] as Hex,
    sign: async (request) => askAuthenticators(client, await getAuthenticators(), request, parameters),
    async estimateGas(operation) {
      if (!bundler || LIMITS.every((limit) => operation[limit] !== undefined)) return {};
      return estimateForAll(bundler, entryPoint.address, operation, await dearestStubs(account));
    },
  };
  const extend = { chainId: await chainIdOf(client) };
  return buildSmartAccount({
    client: client as AccountClient,
    address,
    entryPoint,
    creation: undefined,
    signer,
    extend,
  });
}

/** Each limit that the caller left open, at the most that any of `stubs` needs. */
async function estimateForAll(
  bundler: Client,
  entryPointAddress: Address,
  operation: UserOperationRequest,
  stubs: readonly Hex[],
): Promise<Partial<GasLimits>> {
  const open = LIMITS.filter((limit) => operation[limit] === undefined);
  const paymasterLimits = operation.paymaster && { paymasterPostOpGasLimit: 0n, paymasterVerificationGasLimit: 0n };
  const zeros = Object.fromEntries(open.map((limit) => [limit, 0n]));
  // With an account, viem would prepare the operation all over again.
  const request = { ...paymasterLimits, ...operation, ...zeros, account: null, entryPointAddress };
  const estimates = await Promise.all(
    stubs.map((signature) => estimateUserOperationGas(bundler as BundlerClient, { ...request, signature } as never)),
  );
  const most = (limit: keyof GasLimits) => BigInt(Math.max(...estimates.map((estimate) => Number(estimate[limit]))));
  return Object.fromEntries(open.map((limit) => [limit, most(limit)]));
}
