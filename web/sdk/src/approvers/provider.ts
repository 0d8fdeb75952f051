import { type Address, concat, type Hex, keccak256, size, stringToHex, zeroAddress } from "viem";
import { InvalidArgumentError } from "../errors.js";
import { stubVoucher, toProviderFactor, voucherTypedData } from "../voucher.js";
import { type EcdsaSigner, signTypedData } from "./ecdsa.js";
import type { ApprovalRequest, FactorApprover } from "./types.js";

/** What a provider's validator is asked to vouch for. */
export type VoucherRequest = Pick<ApprovalRequest, "account" | "chainId" | "hash" | "subject"> & {
  readonly provider: Address;
  readonly name: Hex;
};

/** Its answer. `expiry` is the last second in which that counts. */
export type SignedVoucher = { readonly expiry: bigint; readonly signature: Hex };

export type ToProviderApproverParameters = {
  /** The provider's contract. */
  provider: Address;
  /** See `hashIdentity`. */
  name: Hex;
  /** The validator that will sign. A stub names it too, so that it takes the same path through the account. */
  validator: Address;
  /** The provider's default validator, if it has one. An account trusts that for good. */
  defaultValidator?: Address | undefined;
  /** Asks the validator, typically once the user has entered a code. */
  vouch: (request: VoucherRequest) => Promise<SignedVoucher>;
};

/** An identity, such as an email address, for which an auth provider vouches. */
export function toProviderApprover(parameters: ToProviderApproverParameters): FactorApprover {
  const { provider, name, validator, defaultValidator = zeroAddress, vouch } = parameters;
  return {
    type: "factor",
    factor: toProviderFactor({ provider, defaultValidator, name }),
    stub: () => stubVoucher(validator),
    async prove({ account, chainId, hash, subject }) {
      const { expiry, signature } = await vouch({ account, chainId, hash, subject, provider, name });
      return { type: "provider", validator, expiry, signature };
    },
  };
}

/** A provider factor's name. Identities are easy to guess, so `salt` must be random, and stay off the chain. */
export function hashIdentity({ identity, salt }: { identity: string; salt: Hex }): Hex {
  if (size(salt) !== 32) throw new InvalidArgumentError(`A salt has 32 bytes, not ${size(salt)}.`);
  return keccak256(concat([salt, stringToHex(identity)]));
}

/** A validator's side of `vouch`. It checks nobody's identity: its caller must. */
export async function signVoucher(
  validator: EcdsaSigner,
  voucher: Omit<VoucherRequest, "subject"> & { expiry: bigint },
): Promise<SignedVoucher> {
  return { expiry: voucher.expiry, signature: await signTypedData(validator, voucherTypedData(voucher)) };
}
