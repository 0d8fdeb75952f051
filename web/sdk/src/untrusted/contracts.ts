// Every read of a contract goes through here. viem otherwise follows a revert by ERC-3668, and fetches any URL that
// the contract names. It also decodes an answer of any size, in which many values can share the same bytes.

import { type Client, createClient, custom, isHex, size } from "viem";
import { readContract as read, simulateContract as simulate } from "viem/actions";
import { StileError } from "../errors.js";

/** The largest honest answer, an account's fullest list of factors, has about 40 kB. */
const MAX_RETURNED_BYTES = 65_536;

export const readContract = warily(read);
export const simulateContract = warily(simulate);

function warily<Action extends (client: never, parameters: never) => unknown>(action: Action): Action {
  const guarded = (client: Client, parameters: never) => {
    const request = (call: never) => client.request(call).then(checkSize);
    const transport = custom({ request }, { retryCount: 0 });
    return action(createClient({ chain: client.chain, transport, ccipRead: false }) as never, parameters);
  };
  return guarded as unknown as Action;
}

function checkSize(returned: unknown): unknown {
  if (isHex(returned, { strict: false }) && size(returned) > MAX_RETURNED_BYTES) {
    throw new StileError(`The contract returns over ${MAX_RETURNED_BYTES} bytes.`);
  }
  return returned;
}
