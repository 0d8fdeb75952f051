import type { Address, Hex, TypedDataDefinition } from "viem";
import type { Subject } from "../subject.js";
import type { Factor, Hook } from "../types.js";

/** What an approver is asked to approve. */
export type ApprovalRequest = {
  readonly account: Address;
  readonly chainId: number;
  /** Binds the account, the chain and the kind of message. */
  readonly hash: Hex;
  /** What `hash` is the EIP-712 digest of. Only the policy's approval of an operation under EntryPoint 0.7 has none. */
  readonly typedData?: TypedDataDefinition;
  /** The message itself, from which a service works out `hash` and what to tell the user. */
  readonly subject: Subject;
};

/** What a passkey answers. */
export type Assertion = {
  readonly authenticatorData: Hex;
  /** As signed, byte for byte. */
  readonly clientDataJSON: Hex;
  /** `r ‖ s`. */
  readonly signature: Hex;
};

/** Bytes for a validator contract or a hook to judge. */
export type OpaqueProof = { readonly type: "opaque"; readonly data: Hex };

/** One approval of one message. */
export type Proof =
  | { readonly type: "passkey"; readonly key: Hex; readonly assertion: Assertion }
  | { readonly type: "ecdsa"; readonly signature: Hex }
  | { readonly type: "provider"; readonly validator: Address; readonly expiry: bigint; readonly signature: Hex }
  | OpaqueProof;

/** The holder of a factor, of a guardian's key or of a session key. */
export type FactorApprover = {
  readonly type: "factor";
  /** What to put in an account's settings. */
  readonly factor: Factor;
  /** A wrong proof that costs at least as much gas and calldata as a right one. */
  stub(enrolled: Factor): Proof;
  /** `enrolled` is the factor as the account has it, whose pins and waiver may differ from those of `factor`. */
  prove(request: ApprovalRequest, enrolled: Factor): Promise<Proof>;
  /**
   * For a provider whose validators rotate: the approver to use in the account's next operation. `isReady` says
   * whether the account accepts a validator without `prepareValidatorCaching`.
   */
  chooseValidator?(isReady: (validator: Address) => Promise<boolean>): Promise<FactorApprover>;
};

/** Whoever a hook asks. */
export type HookApprover = {
  readonly type: "hook";
  /** What to put in an account's settings. */
  readonly hook: Hook;
  /** A wrong proof that costs at least as much gas and calldata as a right one. */
  stub(): OpaqueProof;
  prove(request: ApprovalRequest): Promise<OpaqueProof>;
};

export type Approver = FactorApprover | HookApprover;
