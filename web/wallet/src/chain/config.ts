import type { Deployment } from "@stile/sdk";
import { type Address, isAddress } from "viem";
import { Refusal } from "../words/errors.js";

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

export function parseConfig(text: string): Config {
  let config: Config;
  try {
    config = JSON.parse(text) ?? {};
  } catch (error) {
    throw new Refusal(`The page's config.json is not JSON in UTF-8: ${(error as Error).message}`);
  }
  const { chainId, chainName, rpcUrl, bundlerUrl, deployment, fromBlock = 0, codes, relayUrl = "" } = config;
  const verdicts = {
    chainId: Number.isSafeInteger(chainId),
    // That character is what a file in another encoding than UTF-8 leaves.
    chainName: typeof chainName === "string" && !chainName.includes("\ufffd"),
    rpcUrl: typeof rpcUrl === "string",
    bundlerUrl: typeof bundlerUrl === "string",
    deployment: isAddress(`${deployment?.factory}`, { strict: false }),
    fromBlock: Number.isSafeInteger(fromBlock),
    "codes.url": !codes || typeof codes.url === "string",
    // Without the provider, the service would choose whom new accounts trust.
    "codes.provider": !codes || isAddress(`${codes.provider}`),
    relayUrl: typeof relayUrl === "string",
  };
  const [fault] = Object.entries(verdicts).find(([, isValid]) => !isValid) ?? [];
  if (fault) throw new Refusal(`In the page's config.json, ${fault} is missing or malformed.`);
  return config;
}
