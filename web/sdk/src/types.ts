import type { Address, ContractFunctionArgs, ContractFunctionName, ContractFunctionReturnType, Hex } from "viem";
import type { stileAccountAbi } from "./generated/abi.js";

type Abi = typeof stileAccountAbi;
type Argument<name extends ContractFunctionName<Abi, "nonpayable">> =
  ContractFunctionArgs<Abi, "nonpayable", name> extends readonly [infer only] ? only : never;
type Answer<name extends ContractFunctionName<Abi, "view">> = ContractFunctionReturnType<Abi, "view", name>;

/** All that an account starts with. Every field enters its address. */
export type AccountConfig = Argument<"initialize">;
/** One way to approve. A `validUntil` of 0 means no end. */
export type Factor = Argument<"addFirstFactor">;
/** A factor that an account has, with its id and role. */
export type AuthFactor = Answer<"getAuthFactors">[number];
/** A hook to install. */
export type Hook = AccountConfig["hooks"][number];
/** How many factors of each role must approve. */
export type Thresholds = AccountConfig["thresholds"];
/** Seconds that each way of recovery waits; 0 turns that way off. */
export type RecoveryDelays = AccountConfig["recovery"];
/** Edits to the policy, checked as one. */
export type PolicyChange = Argument<"changePolicy">;
/** A recovery, as it is signed. */
export type RecoveryProposal = Argument<"finishRecovery">;
/** Recovery and freezing as they stand. */
export type RecoveryStatus = Answer<"getRecoveryStatus">;
/** The terms of a session key. */
export type Session = Argument<"grantSession">;

/** One authenticator in an account's ERC-6662 metadata: its mailboxes, and its schema or a URI of that. */
export type AuthenticationInfo = Answer<"getAuthenticationInfo">[number];

/** Where a release is, as `stile deploy --json` prints it. */
export type Deployment = {
  readonly factory: Address;
  /** The implementation behind every account's proxy. */
  readonly account: Address;
  readonly passkeyValidator: Address;
  readonly crypto2faHook: Address;
  readonly entryPoint?: Address;
  readonly p256Verifier?: Address;
  readonly authProvider?: Address;
};

/** Fits viem's `sendTransaction`, and the `calls` of its `sendUserOperation`. */
export type Call = { to: Address; value?: bigint | undefined; data?: Hex | undefined };
