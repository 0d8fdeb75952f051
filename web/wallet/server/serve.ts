import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Plugin, preview } from "vite";
import { connect } from "../../dev/chain.js";
import { startServers } from "../../dev/servers.js";
import type { Config } from "../src/chain/config.js";
import { faucet } from "./faucet.js";

/** The page runs no code but its own, talks to no server but this one, and cannot be framed or given HTML as a string. */
const POLICY =
  "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

/** Starts a dev chain with Stile and Alto, and serves the page on it. All of that ends with this process. */
export async function serveWallet(port: number) {
  const outDir = mkdtempSync(join(tmpdir(), "stile-wallet-"));
  process.once("exit", () => rmSync(outDir, { recursive: true, force: true }));
  const project = {
    root: fileURLToPath(new URL("..", import.meta.url)),
    logLevel: "error",
    build: { outDir },
  } as const;
  const [{ rpcUrl, bundler, deployment }] = await Promise.all([startServers(), build(project)]);
  const bundlerUrl = `http://${bundler.address}:${bundler.port}`;

  const { id: chainId, name: chainName } = connect(rpcUrl).chain;
  const config: Config = {
    chainId,
    chainName,
    deployment,
    rpcUrl: "/rpc",
    bundlerUrl: "/bundler",
    faucetUrl: "/faucet",
  };
  writeFileSync(join(outDir, "config.json"), JSON.stringify(config));

  const withFaucet: Plugin = {
    name: "faucet",
    configurePreviewServer: ({ middlewares }) => void middlewares.use("/faucet", faucet(rpcUrl)),
  };
  const forward = (target: string) => ({ target, rewrite: () => "/" });
  const { httpServer } = await preview({
    ...project,
    plugins: [withFaucet],
    preview: {
      host: "127.0.0.1",
      port,
      strictPort: true,
      headers: { "content-security-policy": POLICY },
      proxy: { "/rpc": forward(rpcUrl), "/bundler": forward(bundlerUrl) },
    },
  });
  // By name, because a passkey cannot belong to an IP address.
  return { url: `http://localhost:${(httpServer.address() as AddressInfo).port}`, rpcUrl, bundlerUrl };
}
