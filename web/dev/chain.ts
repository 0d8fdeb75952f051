import { createWalletClient, defineChain, http, publicActions, testActions } from "viem";
import { privateKeyToAccount } from "viem/accounts";

/** The dev chain's funded key, which is public knowledge. */
const DEV_KEY = "0xb6b15c8cb491557369f3c7d2c287b053eb229daa9c22138887752191c9520659";

/** Long enough for a machine that is busy with other things. */
export const PATIENCE = 300_000;

export function connect(url: string) {
  const chain = defineChain({
    id: 412346,
    name: "Devnet",
    nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 },
    rpcUrls: { default: { http: [url] } },
  });
  const transport = http(url, { timeout: PATIENCE });
  return createWalletClient({ chain, transport, account: privateKeyToAccount(DEV_KEY), pollingInterval: 50 })
    .extend(publicActions)
    .extend(testActions({ mode: "hardhat" }));
}
