import { type Chain, createPublicClient, defineChain, http } from "viem";
import { createBundlerClient } from "viem/account-abstraction";
import { Refusal } from "../words/errors.js";
import { type Config, parseConfig } from "./config.js";

export type Network = ReturnType<typeof connect>;

const TRANSPORT = { timeout: 60_000 };

export async function loadNetwork(): Promise<Network> {
  const response = await fetch("config.json").catch(() => undefined);
  if (!response?.ok) throw new Refusal("The page could not load its config.json.");
  const config = parseConfig(await response.text());
  const network = connect(config);
  const served = await network.client.getChainId();
  if (served !== config.chainId) throw new Refusal(`The node serves chain ${served}, not ${config.chainId}.`);
  return network;
}

function connect(config: Config) {
  const { chainId, chainName, rpcUrl, bundlerUrl, deployment, fromBlock = 0, faucetUrl, inboxUrl, exampleUrl } = config;
  const absolute = (url: string) => new URL(url, location.href).href;
  const chain: Chain = defineChain({
    id: chainId,
    name: chainName,
    nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 },
    rpcUrls: { default: { http: [absolute(rpcUrl)] } },
  });
  const client = createPublicClient({
    chain,
    transport: http(undefined, TRANSPORT),
    cacheTime: 0,
    pollingInterval: 500,
    // Otherwise a stranger's token could have this page fetch a URL of its choice.
    ccipRead: false,
  });
  const bundler = createBundlerClient({
    client,
    transport: http(absolute(bundlerUrl), TRANSPORT),
    pollingInterval: 500,
  });
  const codes = config.codes && { url: absolute(config.codes.url), provider: config.codes.provider };
  const services = { codes, relayUrl: config.relayUrl && absolute(config.relayUrl), faucetUrl, inboxUrl, exampleUrl };
  return { chain, client, bundler, deployment, fromBlock: BigInt(fromBlock), ...services };
}
