import { type Client, createClient, custom } from "viem";

/**
 * The same node, for reading a stranger's contract. viem otherwise follows a revert by ERC-3668, and fetches any URL
 * that the contract names.
 */
export function withoutOffchainLookups(client: Client) {
  return createClient({ chain: client.chain, transport: custom(client, { retryCount: 0 }), ccipRead: false });
}
