import { parseArgs } from "node:util";
import { serveWallet } from "./serve.js";

const USAGE = `Serves the Stile wallet and an example app, all on loopback, until Ctrl-C

It starts a dev chain, a bundler, a faucet, a relay and a code service, whose mail it prints.

Usage: scripts/wallet [--port <PORT>]

Options:
      --port <PORT>  The page's port; 0 picks a free one [default: 5173]
  -h, --help         Print help`;

// An exit, unlike death by a signal, also ends the devnet, Alto and the services.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(0));

try {
  const { port, help } = parseArgs({
    options: { port: { type: "string", default: "5173" }, help: { type: "boolean", short: "h" } },
  }).values;
  if (help) {
    console.log(USAGE);
    process.exit(0);
  }
  if (!/^\d+$/.test(port) || Number(port) > 65_535) throw new Error(`--port must be from 0 to 65535, not "${port}"`);

  console.error("Starting the devnet, Alto and the services, and building the pages");
  // Vite would otherwise build React's development version.
  process.env.NODE_ENV = "production";
  const urls = await serveWallet(Number(port), ({ to, subject, text }) =>
    console.log(`\nTo: ${to}\nSubject: ${subject}\n\n${text}`),
  );
  for (const [name, url] of Object.entries(urls)) console.log(name.padEnd(9) + url);
  console.error("Ctrl-C ends them all, and the chain is forgotten");
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}
