// Freezes, proposals and vetoes are ordinary transactions, so someone other than the account pays their gas.

import type { Call } from "@stile/sdk";
import { createWalletClient, http } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { connectBrowserWallet, hasBrowserWallet } from "../keys/browser-wallet.js";
import { Refusal } from "../words/errors.js";
import { askFaucet } from "./faucet.js";
import type { Network } from "./network.js";

export type Payer = { label: string; connect(): Promise<(call: Call) => Promise<void>> };

export function findPayers(network: Network): Payer[] {
  const { faucetUrl } = network;
  const sources = [
    ...(faucetUrl ? [{ label: "The test faucet", open: () => fundThrowawayKey(network, faucetUrl) }] : []),
    ...(hasBrowserWallet() ? [{ label: "Your browser wallet", open: () => connectBrowserWallet(network) }] : []),
  ];
  return sources.map(({ label, open }) => ({
    label,
    async connect() {
      const sender = await open();
      return async (call) => {
        // A wallet would hide the account's reason for a refusal.
        await network.client.call({ ...call, account: sender.account.address });
        const hash = await sender.sendTransaction(call);
        const { status } = await network.client.waitForTransactionReceipt({ hash });
        if (status !== "success") throw new Refusal(`Transaction ${hash} reverted.`);
      };
    },
  }));
}

async function fundThrowawayKey({ chain }: Network, faucetUrl: string) {
  const account = privateKeyToAccount(generatePrivateKey());
  await askFaucet(faucetUrl, account.address);
  return createWalletClient({ account, chain, transport: http() });
}
