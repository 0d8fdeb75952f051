// Runs the `stile` command, and other children that must not outlive this process.

import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

/** The developer's own key, chain and Alto settings must not reach these processes. */
export const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(STILE_(?!CACHE_DIR)|ALTO_|SENTRY_|DOTENV_)/.test(name)),
);

const children = new Set<ChildProcess>();
const folders: string[] = [];
process.once("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

/** It is removed when this process exits. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "stile-"));
  folders.push(folder);
  return folder;
}

/** What a command prints with `--json`. */
export async function runStile<Result>(args: readonly string[]): Promise<Result> {
  const { stdout } = await promisify(execFile)(findStile(), [...args, "--json"], { env });
  return JSON.parse(stdout);
}

type Options<Line> = { secrets?: Record<string, string>; onLine?(line: Line): void };

/** Starts a command that prints JSON lines. The first is `ready`, and `onLine` gets those after it. */
export function startStile<Ready, Line = unknown>(args: readonly string[], { secrets, onLine }: Options<Line> = {}) {
  const child = spawn(findStile(), [...args, "--json"], { env: { ...env, ...secrets } });
  const lines = createInterface(child.stdout);
  const firstLine = new Promise<string>((resolve) =>
    lines.once("line", (first) => {
      if (onLine) lines.on("line", (line) => onLine(JSON.parse(line)));
      resolve(first);
    }),
  );
  return supervise<Ready>(child, firstLine.then(JSON.parse));
}

/** Starts a server on a free port of loopback. */
export async function serveStile<Line>(args: readonly string[], options?: Options<Line>) {
  const { ready, stop } = await startStile<{ url: string }, Line>([...args, "--port", "0"], options);
  return { url: ready.url, stop };
}

/** Ends `child` with `stop`, or when this process exits. Fails with what it printed if it ends before it is ready. */
export async function supervise<Ready>(child: ChildProcess, ready: Promise<Ready>) {
  children.add(child);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on("data", (chunk) => {
      output = (output + chunk).slice(-10_000);
    });
  }
  const ended = once(child, "close").then(() => Promise.reject(new Error(`${child.spawnfile} ended:\n${output}`)));
  return { ready: await Promise.race([ready, ended]), stop: () => void child.kill("SIGKILL") };
}

function findStile(): string {
  const path = process.env.STILE_BIN ?? fileURLToPath(new URL("../../target/debug/stile", import.meta.url));
  if (!existsSync(path)) throw new Error(`${path} is missing: run \`cargo build -p stile\`, or set STILE_BIN.`);
  return path;
}
