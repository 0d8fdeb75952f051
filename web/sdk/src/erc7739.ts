// ERC-7739: an app's message is nested under the account's domain, so that one key's signature does not hold for
// every account that has that key.

import {
  concat,
  getTypesForEIP712Domain,
  type Hex,
  hashStruct,
  numberToHex,
  type SignableMessage,
  size,
  stringToHex,
  type TypedDataDefinition,
  type TypedDataParameter,
  toPrefixedMessage,
  zeroHash,
} from "viem";
import type { ApprovalRequest } from "./approvers/types.js";
import { UnsupportedTypedDataError } from "./errors.js";
import { messageSubject, typedDataSubject } from "./subject.js";
import { type AccountRef, accountDomain, accountTypedData, typedRequest } from "./typed-data.js";

type Types = Record<string, readonly TypedDataParameter[]>;

export function nestMessage(account: AccountRef, message: SignableMessage): ApprovalRequest {
  const nested = accountTypedData(account, "PersonalSign", { prefixed: toPrefixedMessage(message) });
  return typedRequest(account, nested, messageSubject(message));
}

/** What the factors sign, and what must follow their signature. */
export function nestTypedData(
  account: AccountRef,
  app: TypedDataDefinition,
): { request: ApprovalRequest; suffix: Hex } {
  const { domain = {}, message, primaryType } = app;
  const types: Types = { EIP712Domain: getTypesForEIP712Domain({ domain }), ...(app.types as Types) };
  if (!/^[^a-z, ()\0][^, ()\0]*$/.test(primaryType) || primaryType === "EIP712Domain" || "TypedDataSign" in types) {
    throw new UnsupportedTypedDataError(primaryType);
  }
  const TypedDataSign = [
    { name: "contents", type: primaryType },
    { name: "name", type: "string" },
    { name: "version", type: "string" },
    { name: "chainId", type: "uint256" },
    { name: "verifyingContract", type: "address" },
    { name: "salt", type: "bytes32" },
  ];
  const nested = {
    domain,
    types: { ...types, TypedDataSign },
    primaryType: "TypedDataSign",
    message: { contents: message, ...accountDomain(account), salt: zeroHash },
  } as TypedDataDefinition;
  const request = typedRequest(account, nested, typedDataSubject({ domain, types, primaryType, message }));

  const description = stringToHex(describe(types, primaryType));
  const suffix = concat([
    hashStruct({ types, primaryType: "EIP712Domain", data: domain as Record<string, unknown> }),
    hashStruct({ types, primaryType, data: message }),
    description,
    numberToHex(size(description), { size: 2 }),
  ]);
  return { request, suffix };
}

/** The encoded types in alphabetical order, then the primary type's name unless that comes first. */
function describe(types: Types, primaryType: string): string {
  const used = new Set([primaryType]);
  for (const name of used) {
    for (const { type } of types[name] ?? []) {
      const element = type.replace(/\[.*/, "");
      if (Object.hasOwn(types, element)) used.add(element);
    }
  }
  const names = [...used].sort();
  const encoded = names.map(
    (name) => `${name}(${types[name]?.map((field) => `${field.type} ${field.name}`).join(",")})`,
  );
  return encoded.join("") + (names[0] === primaryType ? "" : primaryType);
}
