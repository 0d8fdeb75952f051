import type { Hex } from "viem";
import { afterAll, inject } from "vitest";
import { codeIn, type Mail, startCodeService } from "../../../dev/services.js";
import {
  type AccountConfigInput,
  type AskCredentials,
  type CodeService,
  type CredentialsPrompt,
  enrolIdentity,
  toCodeApprover,
  toCodeService,
} from "../../src/index.js";
import { newAddress } from "./keys.js";
import { client, fundedAccount } from "./world.js";

/** A real code service, and a user who reads its mail. Call it at the top of a test file. */
export async function startCodes(options: { validatorKeys?: [Hex, ...Hex[]]; flags?: string[] } = {}) {
  const unread: Mail[] = [];
  const server = await startCodeService(inject("rpcUrl"), { ...options, onMail: (mail) => unread.push(mail) });
  afterAll(server.stop);
  const service = await toCodeService({ client, url: server.url });

  /** The code in the oldest unread mail to this identity. */
  const readCode = async (identity: string): Promise<string> => {
    const index = unread.findIndex(({ to }) => to === identity.trim().toLowerCase());
    const [mail] = index < 0 ? [] : unread.splice(index, 1);
    return mail ? codeIn(mail) : server.nextMail().then(() => readCode(identity));
  };
  const prompts: CredentialsPrompt[] = [];
  const ask: AskCredentials = (prompt) => {
    prompts.push(prompt);
    return readCode(prompt.identity);
  };
  const enrol = (identity = newEmail()) => enrolIdentity(service, { idType: "email", identity, ask });
  const newApprover = async () => toCodeApprover(service, { enrolment: await enrol(), ask });
  return { service, readCode, prompts, ask, enrol, newApprover };
}

export const newEmail = () => `${newAddress().toLowerCase()}@example.com`;

function cachedValidators({ provider, validators }: CodeService): NonNullable<AccountConfigInput["validators"]> {
  return validators.map((validator) => ({ provider, validator }));
}

/** An account whose only factor is at `service`. */
export function accountAt(service: CodeService, approver: ReturnType<typeof toCodeApprover>, config = {}) {
  return fundedAccount({ firstFactors: [approver.factor], validators: cachedValidators(service), ...config }, [
    approver,
  ]);
}

export function wrongCode(code: string): string {
  return `${(Number(code) + 1) % 1_000_000}`.padStart(6, "0");
}
