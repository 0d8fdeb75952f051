import type { Hex, TypedDataDefinition } from "viem";
import type { Seat } from "../seating.js";
import { collectSignature } from "../signature.js";
import { type AccountRef, typedRequest } from "../typed-data.js";
import type { Call } from "../types.js";

/** The transaction that carries one of the account's messages. `encode` gets a signature for each of `panels`. */
export async function signCall(
  account: AccountRef,
  typedData: TypedDataDefinition,
  panels: readonly (readonly Seat[])[],
  encode: (...signatures: Hex[]) => Hex,
): Promise<Call> {
  const request = typedRequest(account, typedData, { type: "call", data: encode(...panels.map((): Hex => "0x")) });
  const signatures: Hex[] = [];
  for (const seats of panels) signatures.push(await collectSignature(seats, request));
  return { to: account.address, data: encode(...signatures) };
}
