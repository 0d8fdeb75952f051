import { type Address, encodeFunctionData } from "viem";
import { generatePrivateKey } from "viem/accounts";
import { hashIdentity, signVoucher, stileFactoryAbi, toProviderApprover } from "../../src/index.js";
import { newSigner } from "./keys.js";
import { DAY, deployment, fromNow, node, submit } from "./world.js";

/** A new provider, whose admin is the funded key and whose one validator vouches for anybody. */
export async function newProvider({ isDefault = false } = {}) {
  const signer = newSigner();
  const validator = signer.address;
  const defaultValidator: Address = isDefault ? validator : "0x0000000000000000000000000000000000000000";
  const config = {
    admin: node.account.address,
    defaultValidator,
    validators: isDefault ? [] : [validator],
    metadata: "{}",
  };
  const factory = { address: deployment.factory, abi: stileFactoryAbi, args: [config, 0n] } as const;
  const provider = await node.readContract({ ...factory, functionName: "getAuthProviderAddress" });
  await submit({ to: factory.address, data: encodeFunctionData({ ...factory, functionName: "createAuthProvider" }) });
  const approverFor = (identity: string, { lifetime = DAY } = {}) =>
    toProviderApprover({
      provider,
      validator,
      defaultValidator,
      name: hashIdentity({ identity, salt: generatePrivateKey() }),
      vouch: async (request) => signVoucher(signer, { ...request, expiry: await fromNow(lifetime) }),
    });
  return { cached: { provider, validator }, approverFor };
}
