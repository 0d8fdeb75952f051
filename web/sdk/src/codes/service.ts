// Finding a provider's code service.

import { type Address, type Client, getAddress, isAddressEqual } from "viem";
import { InvalidArgumentError, NoCodeServiceError } from "../errors.js";
import { authProviderAbi as abi } from "../generated/abi.js";
import { chainIdOf, hasCode } from "../smart-account.js";
import { readContract } from "../untrusted/contracts.js";
import { InvalidServiceResponseError } from "../untrusted/errors.js";
import { memberOf, requestObject } from "../untrusted/http.js";
import { toBaseUrl } from "../untrusted/url.js";
import { isAnyAddress, isListOf, isText, parseObject } from "../untrusted/values.js";

const ID_TYPES = ["email", "phone", "totp", "key"] as const;
const MAX_URLS = 4;
const MAX_VALIDATORS = 16;

/** How an identity is proved: by a code that is sent to it, by an authenticator app's code, or by a key's signature. */
export type IdType = (typeof ID_TYPES)[number];

/** A running `stile serve codes`. */
export type CodeService = {
  readonly client: Client;
  readonly url: string;
  readonly chainId: number;
  readonly provider: Address;
  /** As the chain has it; zero if there is none. */
  readonly defaultValidator: Address;
  /** The keys that it signed with when it was asked, the preferred one first. */
  readonly validators: readonly Address[];
  readonly idTypes: readonly IdType[];
};

export type ToCodeServiceParameters = {
  client: Client;
  /** The provider's contract. Without `url`, the `rpcUrls` in its metadata are tried in order. */
  provider?: Address | undefined;
  url?: string | undefined;
};

/** Asks a code service what it offers, and checks that against the chain. */
export async function toCodeService(parameters: ToCodeServiceParameters): Promise<CodeService> {
  const { client, provider, url } = parameters;
  if (url !== undefined) return openService(client, url, provider);
  if (!provider) throw new InvalidArgumentError("A code service is found by its provider or by its URL.");
  const failures: unknown[] = [];
  for (const listed of await listedUrls(client, provider)) {
    try {
      return await openService(client, listed, provider);
    } catch (error) {
      failures.push(error);
    }
  }
  throw failures[0] ?? new NoCodeServiceError(provider);
}

/** Whether the provider counts `validator` now. */
export async function isValidator(client: Client, provider: Address, validator: Address): Promise<boolean> {
  const named = await readContract(client, { address: provider, abi, functionName: "getValidator", args: [validator] });
  return BigInt(validator) !== 0n && isAddressEqual(named, validator);
}

async function listedUrls(client: Client, provider: Address): Promise<string[]> {
  if (!(await hasCode(client, provider))) return [];
  const urls = parseObject(
    await readContract(client, { address: provider, abi, functionName: "getMetadata" }),
  )?.rpcUrls;
  return isListOf(urls, isText) ? urls.slice(0, MAX_URLS) : [];
}

async function openService(client: Client, location: string, expected: Address | undefined): Promise<CodeService> {
  const url = toBaseUrl(location);
  const chainId = await chainIdOf(client);
  const offer = await requestObject(`${url}/v1/provider`, { chainId });
  if (offer.chainId !== chainId) throw new InvalidServiceResponseError(`it is not for chain ${chainId}`);
  const provider = getAddress(memberOf(offer, "provider", isAnyAddress));
  if (expected && !isAddressEqual(provider, expected)) {
    throw new InvalidServiceResponseError(`it is for provider ${provider}, not ${expected}`);
  }
  const offered = memberOf(offer, "idTypes", (it) => isListOf(it, isText));
  const named = memberOf(offer, "validators", (it) => isListOf(it, isAnyAddress)).slice(0, MAX_VALIDATORS);
  // An account trusts its default validator for good, and those that seed its cache until they are evicted.
  const [defaultValidator, ...areLive] = await Promise.all([
    readContract(client, { address: provider, abi, functionName: "getDefaultValidator" }),
    ...named.map((validator) => isValidator(client, provider, validator)),
  ]);
  const validators = named.filter((_, index) => areLive[index]).map((validator) => getAddress(validator));
  const idTypes = ID_TYPES.filter((idType) => offered.includes(idType));
  return { client, url, chainId, provider, defaultValidator, validators, idTypes };
}
