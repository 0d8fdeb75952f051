// Every read of a contract goes through here. viem otherwise follows a revert by ERC-3668, and fetches any URL that
// the contract names.

import { type Client, createClient, custom } from "viem";
import { readContract as read, simulateContract as simulate } from "viem/actions";

export const readContract = withoutOffchainLookups(read);
export const simulateContract = withoutOffchainLookups(simulate);

function withoutOffchainLookups<Action extends (client: never, parameters: never) => unknown>(action: Action): Action {
  const guarded = (client: Client, parameters: never) => {
    const transport = custom(client, { retryCount: 0 });
    return action(createClient({ chain: client.chain, transport, ccipRead: false }) as never, parameters);
  };
  return guarded as unknown as Action;
}
