import type { Account, Address, Chain, Hex, LocalAccount, Transport, TypedDataDefinition, WalletClient } from "viem";
import { FactorKind, toFactor } from "../factor.js";
import { normalizeEcdsa } from "../signature.js";
import type { Deployment } from "../types.js";
import type { FactorApprover, HookApprover } from "./types.js";

/** A local key, or a wallet client that has an account. */
export type EcdsaSigner = LocalAccount | WalletClient<Transport, Chain | undefined, Account>;

/** `r` is the generator's `x`, so some address is recovered. `s` is low. No byte is a cheap zero. */
export const STUB_SIGNATURE: Hex =
  "0x79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798483ada7726a3c4655da4fbfc0e1108a8fd17b448a68554199c47d08ffb10d4b81c";

/** A key that approves as its address. */
export function toEcdsaApprover(signer: EcdsaSigner): FactorApprover {
  return {
    type: "factor",
    factor: toFactor(FactorKind.ecdsa, addressOf(signer)),
    stub: () => ({ type: "ecdsa", signature: STUB_SIGNATURE }),
    async prove({ hash, typedData }) {
      const signature = await (typedData
        ? signTypedData(signer, typedData)
        : signer.signMessage({ message: { raw: hash } }));
      return { type: "ecdsa", signature };
    },
  };
}

/** The key that the time-locked 2FA hook asks for. */
export function toCrypto2faApprover(signer: EcdsaSigner, deployment: Deployment): HookApprover {
  return {
    type: "hook",
    hook: { hook: deployment.crypto2faHook, initData: addressOf(signer) },
    stub: () => ({ type: "opaque", data: STUB_SIGNATURE }),
    async prove({ hash }) {
      return { type: "opaque", data: normalizeEcdsa(await signer.signMessage({ message: { raw: hash } })) };
    },
  };
}

export function signTypedData(signer: EcdsaSigner, typedData: TypedDataDefinition): Promise<Hex> {
  return (signer as Pick<LocalAccount, "signTypedData">).signTypedData(typedData);
}

function addressOf(signer: EcdsaSigner): Address {
  return "address" in signer ? signer.address : signer.account.address;
}
