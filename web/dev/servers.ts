// A devnet with Stile deployed, and Alto, for the tests and for scripts/wallet.

import { type ChildProcess, execFile, fork, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { parseEther } from "viem";
import { entryPoint07Address, entryPoint08Address } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import type { Deployment } from "../sdk/src/index.js";
import { connect } from "./chain.js";

export type Servers = { rpcUrl: string; bundler: AddressInfo; deployment: Deployment };

const STILE = process.env.STILE_BIN ?? fileURLToPath(new URL("../../target/debug/stile", import.meta.url));
/** The developer's own key, chain and Alto settings must not reach these processes. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(STILE_(?!CACHE_DIR)|ALTO_|SENTRY_|DOTENV_)/.test(name)),
);

/** They listen on free ports of loopback, and end with `stop` or when this process exits. */
export async function startServers(): Promise<Servers & { stop(): void }> {
  if (!existsSync(STILE)) throw new Error(`${STILE} is missing: run \`cargo build -p stile\`, or set STILE_BIN.`);
  const children: ChildProcess[] = [];
  const stop = () => {
    for (const child of children) child.kill("SIGKILL");
  };
  process.once("exit", stop);

  const devnet = spawn(STILE, ["devnet", "--port", "0"], { env });
  children.push(devnet);
  const rpcUrl = String(await unlessItEnds(devnet, once(devnet.stdout, "data"))).trim();
  const { stdout } = await promisify(execFile)(STILE, ["deploy", "--rpc", rpcUrl, "--json"], { env });

  const alto = await forkAlto(rpcUrl);
  children.push(alto);
  const [bundler] = await unlessItEnds(alto, once(alto, "message"));

  return { rpcUrl, bundler, deployment: JSON.parse(stdout), stop };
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

/** Fails with what `child` printed if it ends before it is ready. */
function unlessItEnds<T>(child: ChildProcess, ready: Promise<T>): Promise<T> {
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on("data", (chunk) => {
      output = (output + chunk).slice(-10_000);
    });
  }
  const ended = once(child, "close").then(() => Promise.reject(new Error(`${child.spawnfile} ended:\n${output}`)));
  return Promise.race([ready, ended]);
}
