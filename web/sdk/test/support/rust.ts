// `stile authenticator`, the Rust one.

import type { Address, Hex } from "viem";
import { generatePrivateKey } from "viem/accounts";
import { expect, inject, onTestFinished } from "vitest";
import { PATIENCE } from "../../../dev/chain.js";
import { startStile } from "../../../dev/processes.js";

type Event = { event: string };

export const onChain = ["--rpc", inject("rpcUrl"), "--timeout", "300"];

export async function newRustAuthenticator(...relays: string[]) {
  const KEY = generatePrivateKey();
  const { ready: entry } = await startStile<{ relayURI: string[]; schema: object }>(
    ["authenticator", "entry", "env:KEY", "--chain", "dev", ...relays.flatMap((relay) => ["--relay", relay])],
    { secrets: { KEY } },
  );

  /** It approves everything until the test ends. */
  const listen = async (account: Address, SIGNER: Hex) => {
    const later: Event[] = [];
    const { ready, stop } = await startStile<Event, Event>(
      ["authenticator", "listen", "env:KEY", "--account", account, "--signer", "env:SIGNER", "--yes", ...onChain],
      { secrets: { KEY, SIGNER }, onLine: (line) => later.push(line) },
    );
    onTestFinished(stop);
    await expect.poll(() => [ready, ...later].map(({ event }) => event), { timeout: PATIENCE }).toContain("listening");
  };
  return { info: { relayURI: entry.relayURI, schema: JSON.stringify(entry.schema) }, listen };
}
