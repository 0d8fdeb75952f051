import type { Deployment } from "@stile/sdk";

/** The `config.json` that is served beside the page. Its URLs may be relative. */
export type Config = {
  chainId: number;
  chainName: string;
  rpcUrl: string;
  bundlerUrl: string;
  deployment: Deployment;
  /** The block of the deployment: no event before it is searched. */
  fromBlock?: number;
  /** Only a dev chain has one. */
  faucetUrl?: string;
};
