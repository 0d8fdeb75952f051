// All that an app needs in order to be paid by a Stile account. It never connects to a wallet, and holds no key.

import { type AuthenticatorProgress, toRemoteAccount, wasExecuted } from "@stile/sdk";
import { type Address, createPublicClient, type Hex, http, parseEther } from "viem";
import { createBundlerClient } from "viem/account-abstraction";

/** The `config.json` beside this page. */
export type Shop = { rpcUrl: string; bundlerUrl: string; till: Address };

const PRICE = parseEther("0.002");

/** Resolves to the hash of the transaction, once the till has the money. */
export async function pay(shop: Shop, address: Address, onProgress: (it: AuthenticatorProgress) => void): Promise<Hex> {
  const client = createPublicClient({ transport: http(shop.rpcUrl, { timeout: 60_000 }), pollingInterval: 500 });
  const bundler = createBundlerClient({ client, transport: http(shop.bundlerUrl, { timeout: 60_000 }) });

  // The account's own metadata (ERC-6662) says where its authenticators listen.
  const account = await toRemoteAccount({ client, bundler, address, origin: "Corner Coffee", onProgress });

  // To viem it is an account like any other. Signing is what asks the authenticators, and waits for the owner.
  const hash = await bundler.sendUserOperation({ account, calls: [{ to: shop.till, value: PRICE }] });

  const receipt = await bundler.waitForUserOperationReceipt({ hash, pollingInterval: 500, timeout: 300_000 });
  // `receipt.success` is not enough: an account can stop an operation without reverting.
  if (!wasExecuted(receipt)) throw new Error("The payment did not run.");
  return receipt.receipt.transactionHash;
}
