// What a passkey's large blob remembers: its own key, its account, and the settings that can still deploy that.

import {
  type Address,
  concat,
  decodeAbiParameters,
  decodeFunctionData,
  encodeAbiParameters,
  type Hex,
  size,
  slice,
} from "viem";
import { type AccountCreation, prepareDeployment, type StileAccount } from "../account.js";
import { hexToBuffer, randomHex } from "../bytes.js";
import { stileFactoryAbi } from "../generated/abi.js";
import { requestAssertion } from "./assertion.js";
import type { Passkey } from "./key.js";

export type Memory = { publicKey: Hex; address: Address; creation: AccountCreation | undefined };

/** "stile" and a version. */
const PREFIX = "0x7374696c6501";
const FIELDS = [{ type: "bytes" }, { type: "address" }, { type: "bytes" }] as const;

/**
 * Writes the account to the passkey's large blob, in one prompt, so that signing in finds it whatever its settings,
 * and before it is deployed. False if the authenticator has no large blob, or no room in it.
 */
export async function saveAccountToPasskey(account: StileAccount, passkey: Passkey): Promise<boolean> {
  const factoryData = (await prepareDeployment(account))?.data ?? "0x";
  const blob = concat([PREFIX, encodeAbiParameters(FIELDS, [passkey.publicKey, account.address, factoryData])]);
  const { largeBlob } = await requestAssertion({
    rpId: passkey.rpId,
    id: passkey.id,
    challenge: randomHex(32),
    requireUserVerification: true,
    largeBlob: { write: hexToBuffer(blob) },
  });
  return largeBlob?.written === true;
}

/** `undefined` for a blob that something else wrote. */
export function readMemory(blob: Hex): Memory | undefined {
  if (!blob.startsWith(PREFIX)) return undefined;
  try {
    const [publicKey, address, data] = decodeAbiParameters(FIELDS, slice(blob, size(PREFIX)));
    const call = data === "0x" ? undefined : decodeFunctionData({ abi: stileFactoryAbi, data });
    const isCreation = call?.functionName === "createConfiguredAccount";
    return { publicKey, address, creation: isCreation ? { config: call.args[0], nonce: call.args[1] } : undefined };
  } catch {
    return undefined;
  }
}
