import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { codeIn } from "../../../dev/services.js";
import type { serveWallet } from "../../server/serve.js";

type Urls = Awaited<ReturnType<typeof serveWallet>>;

const inRepository = (path: string) => fileURLToPath(new URL(`../../../../${path}`, import.meta.url));

/** Runs `scripts/wallet` on a free port, and reads the URLs and the mail that it prints. */
export async function startWallet() {
  const env = { ...process.env, STILE_BIN: process.env.STILE_BIN ?? inRepository("target/debug/stile") };
  const child = spawn(inRepository("scripts/wallet"), ["--port", "0"], { env, stdio: ["ignore", "pipe", "inherit"] });
  process.once("exit", () => child.kill());
  const exit = once(child, "exit");
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const nextLine = async (): Promise<string> => {
    const { done, value } = await lines.next();
    if (done) throw new Error("scripts/wallet has ended.");
    return value;
  };

  const urls = {} as Urls;
  while (!urls.Relay) Object.assign(urls, Object.fromEntries([(await nextLine()).split(/ +/)]));
  return {
    urls,
    /** The code in the oldest mail that has not been read yet. */
    async nextCode(): Promise<string> {
      for (;;) {
        const line = await nextLine();
        if (line.startsWith("Subject: ")) return codeIn({ subject: line });
      }
    },
    interrupt() {
      child.kill("SIGINT");
      return exit;
    },
  };
}
