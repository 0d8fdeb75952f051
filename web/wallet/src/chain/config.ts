import type { Deployment } from "@stile/sdk";
import type { Address } from "viem";

/** The `config.json` that is served beside the page. Its URLs may be relative. */
export type Config = {
  chainId: number;
  chainName: string;
  rpcUrl: string;
  bundlerUrl: string;
  deployment: Deployment;
  /** The block of the deployment: no event before it is searched. */
  fromBlock?: number;
  /** A code service, and the provider that it must serve. Without it, the page offers no codes. */
  codes?: { url: string; provider: Address };
  /** Without it, the page takes no requests from apps. */
  relayUrl?: string;
  /** Only a dev chain has these three. */
  faucetUrl?: string;
  inboxUrl?: string;
  exampleUrl?: string;
};
