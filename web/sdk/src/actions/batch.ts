import { encodeFunctionData } from "viem";
import { assertDeployed, benchOf, type StileAccount } from "../account.js";
import { toAbiCall } from "../calls.js";
import { stileAccountAbi as abi } from "../generated/abi.js";
import { accountTypedData } from "../typed-data.js";
import type { Call } from "../types.js";
import { readContract } from "../untrusted/contracts.js";
import { signCall } from "./signed-call.js";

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
  return signCall(account, accountTypedData(account, "Batch", { calls, nonce, deadline }), [seats], (signature) =>
    encodeFunctionData({ abi, functionName: "executeSigned", args: [calls, nonce, deadline, signature] }),
  );
}
