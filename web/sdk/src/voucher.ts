// A provider factor's key, and what its validators sign.

import { type Address, concat, getAddress, type Hex, slice } from "viem";
import { STUB_SIGNATURE } from "./approvers/ecdsa.js";
import type { Proof } from "./approvers/types.js";
import { FactorKind, lowercase, toFactor } from "./factor.js";
import { accountTypedData } from "./typed-data.js";
import type { Factor } from "./types.js";

type ProviderKey = { provider: Address; defaultValidator: Address; name: Hex };
type Voucher = { account: Address; chainId: number; provider: Address; name: Hex; hash: Hex; expiry: bigint };

const LATEST_EXPIRY = (1n << 40n) - 1n;

export function toProviderFactor({ provider, defaultValidator, name }: ProviderKey): Factor {
  return toFactor(FactorKind.provider, concat([provider, defaultValidator, name]));
}

export function providerKeyOf({ key }: Factor): ProviderKey {
  const [provider, defaultValidator] = [getAddress(slice(key, 0, 20)), getAddress(slice(key, 20, 40))];
  return { provider, defaultValidator, name: lowercase(slice(key, 40)) };
}

export function voucherTypedData({ account, chainId, provider, name, hash, expiry }: Voucher) {
  return accountTypedData({ address: account, chainId }, "Voucher", { provider, name, hash, expiry });
}

/** It names a validator, so that it takes the same path through the account as that validator's voucher. */
export function stubVoucher(validator: Address): Proof {
  return { type: "provider", validator, expiry: LATEST_EXPIRY, signature: STUB_SIGNATURE };
}
