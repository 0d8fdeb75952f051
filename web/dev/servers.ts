// A devnet with Stile deployed, and Alto, for the tests and for scripts/wallet.

import { fork } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { parseEther } from "viem";
import { entryPoint07Address, entryPoint08Address } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import type { Deployment } from "../sdk/src/index.js";
import { connect } from "./chain.js";
import { env, runStile, serveStile, supervise } from "./processes.js";

export type Servers = { rpcUrl: string; bundler: AddressInfo; deployment: Deployment };

/** They listen on free ports of loopback, and end with `stop` or when this process exits. */
export async function startServers(): Promise<Servers & { stop(): void }> {
  const devnet = await serveStile(["devnet"]);
  const deployment = await runStile<Deployment>(["deploy", "--rpc", devnet.url]);
  const child = await forkAlto(devnet.url);
  const alto = await supervise(child, once(child, "message"));
  const stop = () => {
    alto.stop();
    devnet.stop();
  };
  return { rpcUrl: devnet.url, bundler: alto.ready[0], deployment, stop };
}

/** Every setting of its gas estimates is left at its default. */
async function forkAlto(rpcUrl: string) {
  const node = connect(rpcUrl);
  const [utilityKey, ...executorKeys] = Array.from({ length: 5 }, generatePrivateKey);
  for (const key of [utilityKey, ...executorKeys]) {
    if (key) await node.sendTransactionSync({ to: privateKeyToAddress(key), value: parseEther("100") });
  }
  const options = {
    "rpc-url": rpcUrl,
    entrypoints: [entryPoint07Address, entryPoint08Address],
    "utility-private-key": utilityKey,
    "executor-private-keys": executorKeys,
    "safe-mode": false,
    "chain-type": "arbitrum",
    "block-time": 250,
    "block-number-cache-ttl": 0,
    "min-bundle-interval": 20,
    "max-bundle-interval": 50,
    "log-level": "error",
    json: true,
  };
  const main = createRequire(import.meta.url).resolve("@pimlico/alto");
  return fork(
    main,
    Object.entries(options).flatMap(([name, value]) => [`--${name}`, String(value)]),
    {
      env,
      execArgv: ["--import", new URL("loopback.js", import.meta.url).href],
      silent: true,
    },
  );
}
