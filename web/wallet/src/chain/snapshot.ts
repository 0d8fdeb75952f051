import {
  getAuthenticationInfo,
  getPendingRecovery,
  getRecoveryStatus,
  getSessions,
  type StileAccount,
  toStileAccount,
} from "@stile/sdk";
import { firstConfig } from "../keys/founding.js";
import type { Keyring } from "../keys/keyring.js";
import { Refusal } from "../words/errors.js";
import { readClockLead } from "./clock.js";
import type { Network } from "./network.js";
import { readTokens, readTransfers } from "./tokens.js";

/** The account as the chain has it. It holds no approvers: the review adds those that the user picks. */
export type Snapshot = Awaited<ReturnType<typeof readSnapshot>>;

export async function readSnapshot(network: Network, keyring: Keyring) {
  const { client, fromBlock } = network;
  const block = await client.getBlockNumber();
  const account = await openAccount(network, keyring);
  const { address } = account;
  const [policy, balance, sessions, recovery, pending, transfers, authenticators, clockLead] = await Promise.all([
    account.getPolicy(),
    client.getBalance({ address }),
    getSessions(account),
    account.isDeployed().then((isDeployed) => (isDeployed ? getRecoveryStatus(account) : undefined)),
    getPendingRecovery(account, { fromBlock }),
    readTransfers(network, address),
    getAuthenticationInfo(account),
    readClockLead(network),
  ]);
  const tokens = await readTokens(network, address, transfers);
  return { block, account, policy, balance, sessions, recovery, pending, transfers, tokens, authenticators, clockLead };
}

/** Until its first operation, an account is known only by the passkey that created it. */
async function openAccount(network: Network, { address, keys, memo }: Keyring): Promise<StileAccount> {
  const common = { client: network.client, deployment: network.deployment, approvers: [] };
  const [founder] = keys;
  if (!founder || (await network.client.getCode({ address }))) return toStileAccount({ ...common, address });
  const config = "passkey" in founder ? firstConfig(network, founder.passkey, memo) : undefined;
  const account = config && (await toStileAccount({ ...common, config }));
  if (account?.address !== address) throw new Refusal(`This chain has no account at ${address}.`);
  return account;
}
