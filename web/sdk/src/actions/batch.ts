import { encodeFunctionData } from "viem";
import { readContract } from "viem/actions";
import { assertDeployed, benchOf, type StileAccount } from "../account.js";
import { toAbiCall } from "../calls.js";
import { stileAccountAbi as abi } from "../generated/abi.js";
import { collectSignature } from "../signature.js";
import { messageRequest } from "../typed-data.js";
import type { Call } from "../types.js";

/** The transaction that has the account make `calls`, with no bundler. Anyone may send it, once, until `deadline`. */
export async function signBatch(
  account: StileAccount,
  parameters: { calls: readonly Call[]; deadline: bigint },
): Promise<Call> {
  const { client, address } = account;
  const { deadline } = parameters;
  await assertDeployed(account);
  const calls = parameters.calls.map(toAbiCall);
  const nonce = await readContract(client, { address, abi, functionName: "getRelayNonce" });
  const seats = (await benchOf(account)).fullPolicy();
  const signature = await collectSignature(seats, messageRequest(account, "Batch", { calls, nonce, deadline }));
  const args = [calls, nonce, deadline, signature] as const;
  return { to: address, data: encodeFunctionData({ abi, functionName: "executeSigned", args }) };
}
