// The account's list of authenticators (ERC-6662).

import { type Address, type Client, encodeFunctionData } from "viem";
import { InvalidArgumentError } from "../errors.js";
import { stileAccountAbi as abi } from "../generated/abi.js";
import { chainIdOf, hasCode } from "../smart-account.js";
import type { AuthenticationInfo, Call } from "../types.js";
import { readContract } from "../untrusted/contracts.js";
import { checkUrl } from "../untrusted/url.js";
import { parseObject } from "../untrusted/values.js";
import { type Authenticator, toAuthenticationInfo } from "./authenticator.js";
import { publicJwkOf, readPublicJwk } from "./jwe.js";

type Reader = { readonly client: Client; readonly address: Address };

/** The list as the chain has it, which is empty until the account is deployed. Trust none of its URLs. */
export async function getAuthenticationInfo({ client, address }: Reader): Promise<readonly AuthenticationInfo[]> {
  if (!(await hasCode(client, address))) return [];
  return readContract(client, { address, abi, functionName: "getAuthenticationInfo" });
}

/** Whether the account lists it, with its present relays and schema. */
export async function isAuthenticatorPublished(account: Reader, authenticator: Authenticator): Promise<boolean> {
  const own = toAuthenticationInfo(authenticator);
  return (await getAuthenticationInfo(account)).some((info) => isSameEntry(info, own));
}

/** The call that lists it, in place of any entry with its key or one of its mailboxes. The others stay. */
export async function prepareAuthenticatorPublication(account: Reader, authenticator: Authenticator): Promise<Call> {
  const own = toAuthenticationInfo(authenticator);
  const chainId = await chainIdOf(account.client);
  for (const uri of own.relayURI) checkUrl(uri, chainId);
  const { x } = publicJwkOf(authenticator.key);
  const isOwn = ({ relayURI, schema }: AuthenticationInfo) =>
    readPublicJwk(parseObject(schema)?.$e2eeKey)?.x === x || relayURI.some((uri) => own.relayURI.includes(uri));
  const others = (await getAuthenticationInfo(account)).filter((info) => !isOwn(info));
  return settingCall(account, [...others, own]);
}

/** The call that takes one entry off the list. The factors that its device holds stay. */
export async function prepareAuthenticatorRemoval(account: Reader, entry: AuthenticationInfo): Promise<Call> {
  const listed = await getAuthenticationInfo(account);
  const kept = listed.filter((info) => !isSameEntry(info, entry));
  if (kept.length === listed.length) throw new InvalidArgumentError("The account does not list this authenticator.");
  return settingCall(account, kept);
}

function isSameEntry(one: AuthenticationInfo, other: AuthenticationInfo): boolean {
  return one.schema === other.schema && JSON.stringify(one.relayURI) === JSON.stringify(other.relayURI);
}

function settingCall({ address }: Reader, list: readonly AuthenticationInfo[]): Call {
  return { to: address, data: encodeFunctionData({ abi, functionName: "setAuthenticationInfo", args: [list] }) };
}
