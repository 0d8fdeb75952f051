// The account's own EIP-712 messages.

import { type Address, hashTypedData, type TypedDataDefinition } from "viem";
import type { ApprovalRequest } from "./approvers/types.js";
import type { Subject } from "./subject.js";

/** One account on one chain. */
export type AccountRef = { readonly address: Address; readonly chainId: number };

const field = <const type extends string, const name extends string>(type: type, name: name) => ({ name, type });

const CHANGE = {
  Change: [
    field("Removal[]", "remove"),
    field("Factor[]", "addFirst"),
    field("Factor[]", "addSecond"),
    field("Factor[]", "addGuardians"),
    field("Thresholds", "thresholds"),
    field("address[]", "removeHooks"),
    field("Hook[]", "addHooks"),
  ],
  Factor: [
    field("uint8", "kind"),
    field("bool", "waiveUserVerification"),
    field("uint64", "validAfter"),
    field("uint64", "validUntil"),
    field("bytes", "key"),
  ],
  Hook: [field("address", "hook"), field("bytes", "initData")],
  Removal: [field("uint32", "id"), field("bytes", "key")],
  Thresholds: [field("uint8", "first"), field("uint8", "second"), field("uint8", "guardians")],
} as const;

const NONCE = field("uint32", "nonce");
const DEADLINE = field("uint64", "deadline");

/** Each message with only the types that it uses, as a wallet shows them. */
const TYPES = {
  Batch: {
    Batch: [field("Call[]", "calls"), field("uint256", "nonce"), DEADLINE],
    Call: [field("address", "target"), field("uint256", "value"), field("bytes", "data")],
  },
  Freeze: { Freeze: [NONCE, DEADLINE] },
  PersonalSign: { PersonalSign: [field("bytes", "prefixed")] },
  Proposal: { Proposal: [field("uint8", "role"), field("Change", "change"), NONCE, DEADLINE], ...CHANGE },
  SessionOperation: { SessionOperation: [field("uint32", "id"), field("bytes32", "userOpHash")] },
  Unfreeze: { Unfreeze: [field("Change", "change"), field("bool", "rearm"), NONCE, DEADLINE], ...CHANGE },
  Veto: { Veto: [field("bytes32", "proposal"), DEADLINE] },
  Voucher: {
    Voucher: [
      field("address", "provider"),
      field("bytes32", "name"),
      field("bytes32", "hash"),
      field("uint64", "expiry"),
    ],
  },
} as const;

export type MessageType = keyof typeof TYPES;

export function accountDomain({ address, chainId }: AccountRef) {
  return { name: "Stile", version: "1", chainId, verifyingContract: address };
}

export function accountTypedData(account: AccountRef, primaryType: MessageType, message: Record<string, unknown>) {
  return { domain: accountDomain(account), types: TYPES[primaryType], primaryType, message } as TypedDataDefinition;
}

/** Asks for approval of `typedData`, whatever its domain. */
export function typedRequest(account: AccountRef, typedData: TypedDataDefinition, subject: Subject): ApprovalRequest {
  return { account: account.address, chainId: account.chainId, hash: hashTypedData(typedData), typedData, subject };
}
