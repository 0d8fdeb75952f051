import { type Address, createWalletClient, custom, SwitchChainError } from "viem";
import "viem/window";
import type { Network } from "../chain/network.js";
import { Refusal } from "../words/errors.js";

export function hasBrowserWallet(): boolean {
  return window.ethereum !== undefined;
}

export function browserWalletAt({ chain }: Network, account: Address) {
  return createWalletClient({ account, chain, transport });
}

/** Asks the wallet for its address, and has it switch to this chain. */
export async function connectBrowserWallet(network: Network) {
  const { chain } = network;
  const [address] = await createWalletClient({ transport }).requestAddresses();
  if (!address) throw new Refusal("The browser wallet shared no address.");
  const wallet = browserWalletAt(network, address);
  if ((await wallet.getChainId()) !== chain.id) {
    await wallet.switchChain(chain).catch((error: unknown) => {
      if (error instanceof SwitchChainError) return wallet.addChain({ chain });
      throw error;
    });
  }
  return wallet;
}

const transport = custom(
  {
    async request(request) {
      if (!window.ethereum) throw new Refusal("This browser has no wallet extension.");
      return window.ethereum.request(request);
    },
  },
  { retryCount: 0 },
);
