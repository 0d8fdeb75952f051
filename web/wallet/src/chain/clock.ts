import { hexToNumber, numberToHex } from "viem";
import type { Network } from "./network.js";

export const HOUR = 3600;
export const DAY = 24 * HOUR;

/** TIMESTAMP, PUSH0, MSTORE, PUSH1 32, PUSH0, RETURN. An idle chain's last block would say less. */
const RETURN_TIMESTAMP = "0x425f5260205ff3";

/** By how many seconds the chain's clock is ahead of this device's, as a dev chain's can be. */
export async function readClockLead({ client }: Network): Promise<number> {
  const { data = "0x0" } = await client.call({ data: RETURN_TIMESTAMP });
  return Math.max(0, hexToNumber(data) - timeWith(0));
}

export function timeWith(clockLead: number): number {
  return Math.floor(Date.now() / 1000) + clockLead;
}

/** Works on a dev chain only. */
export async function skipAhead({ client }: Network, seconds: number): Promise<void> {
  type Method = { Method: string; Parameters: string[]; ReturnType: unknown };
  await client.request<Method>({ method: "evm_increaseTime", params: [numberToHex(seconds)] });
  await client.request<Method>({ method: "evm_mine", params: [] });
}
