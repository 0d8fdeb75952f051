// The code service and the relay, for the tests and for scripts/wallet. Their keys and databases are thrown away.

import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import type { Address, Hex } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { runStile, serveStile, temporaryFolder } from "./processes.js";

export type Mail = { to: string; subject: string; text: string };

/** On a dev machine every caller has the same address. */
const GENEROUS = "100000";

export function startRelay(flags: readonly string[] = []) {
  return serveStile(["serve", "relay", "--database", join(temporaryFolder(), "relay.db"), ...flags]);
}

/**
 * Creates a provider that lists the first of `validatorKeys`, and serves it with all of them. Its admin is the dev key.
 * Mail and texts are not sent, but go to `onMail` and `nextMail`.
 */
export async function startCodeService(
  rpcUrl: string,
  options: { validatorKeys?: readonly [Hex, ...Hex[]]; flags?: readonly string[]; onMail?(mail: Mail): void } = {},
) {
  const { validatorKeys = [generatePrivateKey()], onMail } = options;
  const { flags = ["--per-identity", GENEROUS, "--per-caller", GENEROUS] } = options;
  const validator = privateKeyToAddress(validatorKeys[0]);
  const node = ["--rpc", rpcUrl, "--timeout", "300"];
  const { provider } = await runStile<{ provider: Address }>(["provider", "create", "--validator", validator, ...node]);

  const post = new EventEmitter<{ mail: [Mail] }>();
  if (onMail) post.on("mail", onMail);
  const database = join(temporaryFolder(), "codes.db");
  const server = await serveStile<Mail>(
    ["serve", "codes", "--provider", provider, "--database", database, "--print", ...node, ...flags],
    {
      secrets: { STILE_VALIDATOR_KEYS: validatorKeys.join(), STILE_SEALING_KEYS: generatePrivateKey() },
      onLine: (mail) => post.emit("mail", mail),
    },
  );
  /** Call it before the request that sends the mail. */
  const nextMail = async (): Promise<Mail> => (await once(post, "mail"))[0];
  return { ...server, provider, validator, nextMail };
}

export function codeIn({ subject }: Pick<Mail, "subject">): string {
  const code = subject.match(/\b\d{6}\b/)?.[0];
  if (!code) throw new Error(`"${subject}" holds no code.`);
  return code;
}
