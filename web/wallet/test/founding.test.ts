import { type Passkey, toPasskeyApprover } from "@stile/sdk";
import type { Hex } from "viem";
import { expect, test } from "vitest";
import { firstConfig } from "../src/keys/founding.js";

const [NAME, VALIDATOR, PROVIDER] = ["11".repeat(32), "22".repeat(20), `${"33".repeat(18)}abcd`];
const MEMO: Hex = `0x${NAME}${VALIDATOR}abcd`;

const network = { codes: { url: "", provider: `0x${PROVIDER}` as Hex } };
const passkey: Passkey = {
  id: "AA",
  publicKey: `0x${"44".repeat(64)}`,
  rpId: "wallet.example",
  origins: ["https://wallet.example"],
  isSyncable: false,
  isSynced: false,
};

test("a memo gives these very settings, on which the addresses of undeployed accounts depend", () => {
  const key = `0x${PROVIDER}${"00".repeat(20)}${NAME}`;
  expect(firstConfig(network, passkey, MEMO)).toEqual({
    firstFactors: [toPasskeyApprover(passkey).factor],
    secondFactors: [{ kind: 3, key, waiveUserVerification: false, validAfter: 0n, validUntil: 0n }],
    validators: [{ provider: `0x${PROVIDER}`, validator: `0x${VALIDATOR}` }],
  });
});

test("a memo for another provider, of another length, or on a page without codes gives no settings", () => {
  expect(firstConfig(network, passkey, `0x${NAME}${VALIDATOR}abce`)).toBeUndefined();
  expect(firstConfig(network, passkey, `0x${NAME}abcd`)).toBeUndefined();
  expect(firstConfig({ codes: undefined }, passkey, MEMO)).toBeUndefined();
});
