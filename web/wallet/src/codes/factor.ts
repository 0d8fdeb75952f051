// A second factor that is a code: mailed, or from an authenticator app.

import {
  stileAccountAbi as abi,
  type Call,
  type Enrolment,
  enrolIdentity,
  type Factor,
  type FactorApprover,
  FactorKind,
  type StileAccount,
  signInWithCode,
  toCodeApprover,
} from "@stile/sdk";
import { type Address, concat, encodeFunctionData, type Hex, zeroAddress } from "viem";
import type { Network } from "../chain/network.js";
import { ask, withPrompt } from "./prompt.js";
import { openCodeService } from "./service.js";

export type CodeKey = { provider: Address; enrolment: Enrolment };

export type Claim = { idType: "email" | "totp"; identity: string };

/** Without a default validator, even if the provider has one: that could never be revoked. */
export function codeFactor(provider: Address, name: Hex): Factor {
  const key = concat([provider, zeroAddress, name]).toLowerCase() as Hex;
  return { kind: FactorKind.provider, key, waiveUserVerification: false, validAfter: 0n, validUntil: 0n };
}

export async function enrolCode(network: Network, claim: Claim): Promise<CodeKey> {
  const service = await openCodeService(network);
  return { provider: service.provider, enrolment: await withPrompt(() => enrolIdentity(service, { ...claim, ask })) };
}

/** Gets back the salt, without which the service sends no code for an approval. */
export async function reclaimCode(network: Network, factor: Factor, claim: Claim): Promise<CodeKey> {
  const service = await openCodeService(network);
  const enrolment = await withPrompt(() => signInWithCode(service, { ...claim, factor, ask }));
  return { provider: service.provider, enrolment };
}

export async function codeApprover(network: Network, { provider, enrolment }: CodeKey): Promise<FactorApprover> {
  const prompting = ({ prove, chooseValidator, ...approver }: FactorApprover): FactorApprover => ({
    ...approver,
    factor: codeFactor(provider, enrolment.name),
    prove: (request, enrolled) => withPrompt(() => prove(request, enrolled)),
    ...(chooseValidator && { chooseValidator: async (isReady) => prompting(await chooseValidator(isReady)) }),
  });
  return prompting(toCodeApprover(await openCodeService(network), { enrolment, ask }));
}

/** What follows the call that adds a code factor, so that its first approval needs nobody else to pay for a step. */
export async function prepareSeeding(network: Network, account: StileAccount): Promise<Call[]> {
  const { provider, validator } = await openCodeService(network);
  const { client } = network;
  const { address } = account;
  const [isCached, id] = (await account.isDeployed())
    ? await Promise.all([
        client.readContract({ address, abi, functionName: "isCachedValidator", args: [provider, validator] }),
        client.readContract({ address, abi, functionName: "nextFactorId" }),
      ])
    : [false, (await account.getPolicy()).factors.length];
  const data = encodeFunctionData({ abi, functionName: "setValidator", args: [validator, BigInt(id)] });
  return isCached ? [] : [{ to: address, data }];
}
