import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const inRepository = (path: string) => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));

export const SCRIPT = inRepository("scripts/wallet");
export const env = { ...process.env, STILE_BIN: process.env.STILE_BIN ?? inRepository("target/debug/stile") };

/** Runs `scripts/wallet` on a free port, and reads the URLs that it prints. */
export async function startWallet() {
  const child = spawn(SCRIPT, ["--port", "0"], { env, stdio: ["ignore", "pipe", "inherit"] });
  process.once("exit", () => child.kill());
  const exit = once(child, "exit");
  const urls: string[] = [];
  for await (const line of createInterface(child.stdout)) {
    if (urls.push(line.replace(/^\w+ +/, "")) === 3) break;
  }
  const [url, rpcUrl, bundlerUrl] = urls;
  if (!url || !rpcUrl || !bundlerUrl) throw new Error("scripts/wallet ended before it was ready.");
  const interrupt = () => {
    child.kill("SIGINT");
    return exit;
  };
  return { url, rpcUrl, bundlerUrl, interrupt };
}
