// An account's first settings. They fix its address, so until its first operation, whoever cannot work them out again
// has lost its funds. An email sign-up therefore leaves a memo in its passkey. Its form can never change:
// the factor's name (32) ‖ the validator that seeds the cache (20) ‖ the end of the provider's address (2)

import {
  type AccountConfigInput,
  createPasskey,
  createWallet,
  type Passkey,
  toPasskeyApprover,
  toStileAccount,
} from "@stile/sdk";
import { concat, type Hex, size, slice } from "viem";
import type { Network } from "../chain/network.js";
import { type CodeKey, codeFactor } from "../codes/factor.js";
import { openCodeService } from "../codes/service.js";
import type { Keyring } from "./keyring.js";

const MEMO_LENGTH = 54;

export async function signUpWithPasskey(network: Network, label: string): Promise<Keyring> {
  const { account, passkey } = await createWallet({
    ...network,
    authMethod: "passkey",
    username: label,
    rpName: "Stile",
  });
  return { address: account.address, keys: [{ label, passkey }] };
}

export async function signUpWithCode(network: Network, code: CodeKey): Promise<Keyring> {
  const { validator } = await openCodeService(network);
  const memo = concat([code.enrolment.name, validator, slice(code.provider, -2)]).toLowerCase() as Hex;
  const passkey = await createPasskey({ username: code.enrolment.identity, rpName: "Stile", memo });
  const config = configWithCode(passkey, code.provider, memo);
  const { address } = await toStileAccount({
    client: network.client,
    deployment: network.deployment,
    approvers: [],
    config,
  });
  return { address, keys: [{ passkey }, code], memo };
}

/** `undefined` if the memo is not one for this page's provider. */
export function firstConfig(
  { codes }: Pick<Network, "codes">,
  passkey: Passkey,
  memo: Hex | undefined,
): AccountConfigInput | undefined {
  if (!memo) return { firstFactors: [toPasskeyApprover(passkey).factor] };
  const isOurs = codes && size(memo) === MEMO_LENGTH && memo.endsWith(codes.provider.slice(-4).toLowerCase());
  return isOurs ? configWithCode(passkey, codes.provider, memo) : undefined;
}

function configWithCode(passkey: Passkey, provider: Hex, memo: Hex): AccountConfigInput {
  return {
    firstFactors: [toPasskeyApprover(passkey).factor],
    secondFactors: [codeFactor(provider, slice(memo, 0, 32))],
    validators: [{ provider, validator: slice(memo, 32, 52) }],
  };
}
