import { type CodeService, toCodeService } from "@stile/sdk";
import type { Address } from "viem";
import type { Network } from "../chain/network.js";
import { Refusal } from "../words/errors.js";

/** Asked afresh for each use: its validators rotate, and all that needs no code must work while it is down. */
export async function openCodeService({ client, codes }: Network): Promise<CodeService & { validator: Address }> {
  if (!codes) throw new Refusal("This page has no code service.");
  const service = await toCodeService({ client, ...codes });
  const [validator] = service.validators;
  if (!validator) throw new Refusal("The code service has no key that its provider accepts.");
  return { ...service, validator };
}
