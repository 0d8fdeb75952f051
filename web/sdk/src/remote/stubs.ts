// Stubs for an account whose keys are elsewhere: a dApp cannot know which of its factors will answer.

import { type Address, type Client, type Hex, size, slice, zeroAddress } from "viem";
import { STUB_SIGNATURE } from "../approvers/ecdsa.js";
import type { Proof } from "../approvers/types.js";
import { FactorKind, Role } from "../factor.js";
import { authProviderAbi } from "../generated/abi.js";
import { encodeAbiAssertion, stubAssertion } from "../passkey/proof.js";
import { type Policy, readPolicy } from "../policy.js";
import { encodeSignature, type PlacedProof } from "../signature.js";
import type { Factor } from "../types.js";
import { readContract } from "../untrusted/contracts.js";
import { isValidatorReady, preferReady } from "../validators.js";
import { providerKeyOf, stubVoucher } from "../voucher.js";

type Reader = { readonly client: Client; readonly address: Address };

const { passkey, ecdsa, provider, contract } = FactorKind;
/** Kinds from the dearest down: by execution, by validation and by calldata. No one set is the dearest in all three. */
const RANKINGS: readonly (readonly number[])[] = [
  [provider, contract, passkey, ecdsa],
  [contract, provider, passkey, ecdsa],
  [contract, passkey, provider, ecdsa],
];
const PASSKEY_KEY_SIZES = [64, 128, 160, 192, 224];
const MAX_VALIDATORS = 16;
/** A Stile account has no more, and a contract that only looks like one must not cause endless calls. */
const MAX_FACTORS = 32;

/** The factors that could sign an operation. */
export function signingFactors({ factors }: Policy) {
  return factors.slice(0, MAX_FACTORS).filter(({ role }) => role !== Role.guardian);
}

/** One for each set of factors that is the dearest in some way. That with the most providers comes first. */
export async function dearestStubs(account: Reader): Promise<Hex[]> {
  const policy = await readPolicy(account.client, account.address);
  const stubs = await Promise.all(
    signingFactors(policy).map(async ({ id, role, factor }) => {
      return { place: "factor", id, role, kind: factor.kind, proof: await stubOf(account, factor) } as const;
    }),
  );
  const hookStub: Proof = { type: "opaque", data: STUB_SIGNATURE };
  const hooks = policy.hooks.map((_, id): PlacedProof => ({ place: "hook", id, proof: hookStub }));
  const signatures = RANKINGS.map((ranking) => {
    const ranked = stubs.toSorted((one, other) => ranking.indexOf(one.kind) - ranking.indexOf(other.kind));
    const dearest = (role: Role, count: number) => ranked.filter((stub) => stub.role === role).slice(0, count);
    const { first, second } = policy.thresholds;
    return encodeSignature("0x", [...dearest(Role.first, first), ...dearest(Role.second, second), ...hooks]);
  });
  return [...new Set(signatures)];
}

async function stubOf(account: Reader, factor: Factor): Promise<Proof> {
  const { kind, key } = factor;
  if (kind === passkey) return { type: "passkey", key, assertion: stubAssertion(key, []) };
  if (kind === ecdsa) return { type: "ecdsa", signature: STUB_SIGNATURE };
  if (kind === provider) return stubVoucher(await likelyValidator(account, factor));
  // Of a contract's proofs only those of the passkey validator are known, and its keys are told by their size.
  const isPasskey = PASSKEY_KEY_SIZES.includes(size(key) - 20);
  return { type: "opaque", data: isPasskey ? encodeAbiAssertion(stubAssertion(slice(key, 20), [])) : STUB_SIGNATURE };
}

/** Only Stile's registry lists its validators. Any provider names one. */
async function likelyValidator(account: Reader, factor: Factor): Promise<Address> {
  const registry = { address: providerKeyOf(factor).provider, abi: authProviderAbi };
  const [listed, named] = await Promise.all([
    readContract(account.client, { ...registry, functionName: "getValidators" }).catch(() => []),
    readContract(account.client, { ...registry, functionName: "getValidator", args: [zeroAddress] }).catch(
      () => zeroAddress,
    ),
  ]);
  const validators = [...listed.slice(0, MAX_VALIDATORS), named];
  return (await preferReady(validators, (it) => isValidatorReady(account, factor, it))) ?? named;
}
