import type { Address } from "viem";
import { Refusal } from "../words/errors.js";

/** Resolves once the test ETH has arrived. */
export async function askFaucet(url: string, address: Address): Promise<void> {
  const request = {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ address }),
  };
  const response = await fetch(url, request).catch(() => undefined);
  if (!response) throw new Refusal("The faucet does not answer.");
  if (!response.ok) throw new Refusal(`The faucet refused: ${await response.text()}`);
}
