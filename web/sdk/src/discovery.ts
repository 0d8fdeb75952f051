import { type Address, type Client, getAddress, type Hex, keccak256 } from "viem";
import { getContractEvents } from "viem/actions";
import { stileAccountAbi, stileFactoryAbi } from "./generated/abi.js";
import type { Deployment } from "./types.js";

/** A deployed account that has some key among its factors or guardians. */
export type FoundAccount = { readonly address: Address; readonly factorId: number; readonly role: number };

export type FindAccountsParameters = {
  client: Client;
  deployment: Deployment;
  /** A passkey's `publicKey`, an address, or the whole key of any other factor. */
  key: Hex;
  /** Where the search of events starts. By default, at the first block. */
  fromBlock?: bigint | undefined;
};

/**
 * The accounts that list `key`, oldest first. Anyone can list any key in an account that they control, so have the
 * user look at an account's policy before they take it for their own.
 */
export async function findAccounts({
  client,
  deployment,
  key,
  fromBlock = 0n,
}: FindAccountsParameters): Promise<FoundAccount[]> {
  const filter = { abi: stileAccountAbi, args: { keyHash: keccak256(key) }, fromBlock, strict: true } as const;
  const [added, removed] = await Promise.all([
    getContractEvents(client, { ...filter, eventName: "FactorAdded" }),
    getContractEvents(client, { ...filter, eventName: "FactorRemoved" }),
  ]);
  const listed = added
    .filter(({ address, args }) => !removed.some((it) => it.address === address && it.args.id === args.id))
    .map(({ address, args }) => ({ address: getAddress(address), factorId: args.id, role: args.role }));
  if (listed.length === 0) return [];

  // Any contract can emit an account's events; only the factory can say that it is one.
  const created = await getContractEvents(client, {
    address: deployment.factory,
    abi: stileFactoryAbi,
    eventName: "AccountCreated",
    args: { account: listed.map(({ address }) => address) },
    fromBlock,
    strict: true,
  });
  return listed.filter(({ address }) => created.some(({ args }) => args.account === address));
}
