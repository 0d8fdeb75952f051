import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { connect } from "../../dev/chain.js";
import { startServers } from "../../dev/servers.js";
import { type Mail, startCodeService, startRelay } from "../../dev/services.js";
import type { Shop } from "../../example/pay.js";
import type { Config } from "../src/chain/config.js";
import { faucet } from "./faucet.js";
import { inbox } from "./inbox.js";
import { buildSite } from "./site.js";

/**
 * Starts a dev chain with Stile, Alto, a code service and a relay, and serves the wallet and the example app on them.
 * All of that ends with this process. It gives the URL of each, by name.
 */
export async function serveWallet(port: number, printMail: (mail: Mail) => void) {
  const mailbag: Mail[] = [];
  const onMail = (mail: Mail) => {
    mailbag.push(mail);
    printMail(mail);
  };
  const startChain = async () => {
    const servers = await startServers();
    return { ...servers, codes: await startCodeService(servers.rpcUrl, { onMail }) };
  };
  const [{ rpcUrl, bundler, deployment, codes }, relay, servePage, serveExample] = await Promise.all([
    startChain(),
    startRelay(),
    buildSite(new URL("..", import.meta.url)),
    buildSite(new URL("../../example", import.meta.url)),
  ]);
  const bundlerUrl = `http://${bundler.address}:${bundler.port}`;
  const proxies = { "/rpc": rpcUrl, "/bundler": bundlerUrl };
  const proxied = { rpcUrl: "/rpc", bundlerUrl: "/bundler" };

  // On a port of its own, so that it is another origin, with its own storage.
  const shop: Shop = { ...proxied, till: privateKeyToAddress(generatePrivateKey()) };
  const exampleUrl = await serveExample({ port: 0, config: shop, proxies, services: [relay.url] });

  const { id: chainId, name: chainName } = connect(rpcUrl).chain;
  const config: Config = {
    ...proxied,
    chainId,
    chainName,
    deployment,
    codes: { url: codes.url, provider: codes.provider },
    relayUrl: relay.url,
    faucetUrl: "/faucet",
    inboxUrl: "/inbox",
    exampleUrl,
  };
  const handlers = { "/faucet": faucet(rpcUrl), "/inbox": inbox(mailbag) };
  const url = await servePage({ port, config, proxies, services: [codes.url, relay.url], handlers });
  return {
    Wallet: url,
    Inbox: `${url}/inbox`,
    Example: exampleUrl,
    Node: rpcUrl,
    Bundler: bundlerUrl,
    Codes: codes.url,
    Relay: relay.url,
  };
}
