import { type Address, concat, type Hex } from "viem";
import { FactorKind, toFactor } from "../factor.js";
import type { ApprovalRequest, FactorApprover } from "./types.js";

export type ToContractApproverParameters = {
  /** The contract that judges. */
  validator: Address;
  /** The key, in that contract's format. */
  key: Hex;
  /** A wrong proof that costs at least as much gas and calldata as any right one. */
  stub: Hex;
  /** Gives the `signatureData` that the contract accepts for the key and `request.hash`. */
  prove: (request: ApprovalRequest) => Promise<Hex>;
};

/** A key in any scheme, whose proofs a validator contract judges. */
export function toContractApprover({ validator, key, stub, prove }: ToContractApproverParameters): FactorApprover {
  return {
    type: "factor",
    factor: toFactor(FactorKind.contract, concat([validator, key])),
    stub: () => ({ type: "opaque", data: stub }),
    prove: async (request) => ({ type: "opaque", data: await prove(request) }),
  };
}
