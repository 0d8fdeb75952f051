// Which of a provider's validators an account accepts in an operation.

import { type Address, type Client, isAddressEqual } from "viem";
import { stileAccountAbi as abi } from "./generated/abi.js";
import type { Seat } from "./seating.js";
import { hasCode } from "./smart-account.js";
import type { AccountConfig, Factor } from "./types.js";
import { readContract } from "./untrusted/contracts.js";
import { providerKeyOf } from "./voucher.js";

type Reader = { client: Client; address: Address; creation?: { config: AccountConfig } | undefined };

/** Whether `validator` is the factor's default one, or is cached and not in flight. */
export async function isValidatorReady(account: Reader, factor: Factor, validator: Address): Promise<boolean> {
  const { client, address, creation } = account;
  const { provider, defaultValidator } = providerKeyOf(factor);
  if (isAddressEqual(validator, defaultValidator)) return true;
  if (creation && !(await hasCode(client, address))) {
    const { validators } = creation.config;
    return validators.some((it) => isAddressEqual(it.provider, provider) && isAddressEqual(it.validator, validator));
  }
  const view = { address, abi, args: [provider, validator] } as const;
  const [isCached, isInFlight] = await Promise.all([
    readContract(client, { ...view, functionName: "isCachedValidator" }),
    readContract(client, { ...view, functionName: "isValidatorInFlight" }),
  ]);
  return isCached && !isInFlight;
}

/** The same seats, once each approver that has a choice of validators has made it. */
export function chooseValidators(account: Reader, seats: readonly Seat[]): Promise<Seat[]> {
  return Promise.all(
    seats.map(async (seat) => {
      if (seat.place === "hook" || !seat.approver.chooseValidator) return seat;
      const isReady = (validator: Address) => isValidatorReady(account, seat.factor, validator);
      return { ...seat, approver: await seat.approver.chooseValidator(isReady) };
    }),
  );
}

/** The first that is ready, or else the first. */
export async function preferReady(
  validators: readonly Address[],
  isReady: (validator: Address) => Promise<boolean>,
): Promise<Address | undefined> {
  for (const validator of validators) if (await isReady(validator)) return validator;
  return validators[0];
}
