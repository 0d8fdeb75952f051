// Starting a challenge at a code service, and answering it with what the user gives.

import type { Hex } from "viem";
import {
  CodeExpiredError,
  CodeLockedError,
  InvalidServiceResponseError,
  WrongCredentialsError,
} from "../untrusted/errors.js";
import { memberOf, requestObject } from "../untrusted/http.js";
import { isCount, isListOf, isText, type JsonObject, printable } from "../untrusted/values.js";
import type { CodeService, IdType } from "./service.js";

const ROUTES = {
  enrolment: "enrolments",
  "sign-in": "sign-ins",
  approval: "approvals",
  replacement: "replacements",
} as const;

const REFUSALS = new Map([
  ["wrong_credentials", WrongCredentialsError],
  ["locked", CodeLockedError],
  ["unknown_request", CodeExpiredError],
]);

/** An `ask` that needs no person would otherwise go on for as long as a service says that tries are left. */
const MAX_TRIES = 10;

/** What the user is asked for. */
export type CredentialsPrompt = {
  readonly purpose: keyof typeof ROUTES;
  readonly idType: IdType;
  readonly identity: string;
  /** Whether the answer is a code, or an EIP-191 signature of `message`. */
  readonly authType: "otp" | "signature";
  /** Which secret must answer. A replacement asks for the current one, and then for the new one. */
  readonly secret: "current" | "new";
  /** In Unix seconds. */
  readonly expiresAt: number;
  /** A new secret for an authenticator app, to show as a QR code. */
  readonly otpauthUri?: string | undefined;
  readonly message?: string | undefined;
  /** What the answer approves, in the service's words. */
  readonly description: readonly string[];
  /** Set only after a wrong answer. */
  readonly triesLeft?: number | undefined;
};

/** Gives the code or the signature. It is called again after a wrong one. To cancel, reject. */
export type AskCredentials = (prompt: CredentialsPrompt) => Promise<string>;

type Challenge = {
  purpose: CredentialsPrompt["purpose"];
  body: { idType: IdType; identity: string } & JsonObject;
  ask: AskCredentials;
  /** What an approval's challenge must be for. */
  hash?: Hex;
};

/** What the service gives for the right answer. */
export async function passChallenge(service: CodeService, challenge: Challenge): Promise<JsonObject> {
  const { purpose, body, ask, hash } = challenge;
  const started = await post(service, ROUTES[purpose], body);
  if (hash) assertHash(started, hash);
  const requestId = memberOf(started, "requestId", isText);
  const { otpauthUri, ...shown } = readChallenge(service, started, body.idType);
  const common = { purpose, idType: body.idType, identity: body.identity, ...shown };

  for (let tries = 1, triesLeft: number | undefined; ; tries++) {
    const answerBy = async (secret: CredentialsPrompt["secret"]) => {
      const answer = await ask({ ...common, secret, triesLeft, ...(secret === "new" && { otpauthUri }) });
      // Apps show a code in groups.
      return answer.replace(/\s/g, "");
    };
    const credentials = await answerBy(purpose === "enrolment" ? "new" : "current");
    const newCredentials = purpose === "replacement" ? await answerBy("new") : undefined;
    try {
      return await post(service, "answers", { requestId, credentials, newCredentials });
    } catch (error) {
      if (!(error instanceof WrongCredentialsError) || !error.triesLeft || tries === MAX_TRIES) throw error;
      triesLeft = error.triesLeft;
    }
  }
}

export function assertHash(answer: JsonObject, hash: Hex): void {
  if (memberOf(answer, "hash", isText).toLowerCase() !== hash) {
    throw new InvalidServiceResponseError(`it is not for the hash ${hash}`);
  }
}

function readChallenge({ provider, chainId }: CodeService, started: JsonObject, idType: IdType) {
  const authType = idType === "key" ? "signature" : "otp";
  const optional = <Value>(name: string, isValid: (value: unknown) => value is Value) =>
    started[name] === undefined ? undefined : memberOf(started, name, isValid);
  // Otherwise a service could have the key sign what another service, or an account, would accept.
  const heading = `Stile provider ${provider} on chain ${chainId}\n`;
  const isMessage = (it: unknown): it is string => isText(it) && it.startsWith(heading);
  return {
    authType: memberOf(started, "authType", (it): it is typeof authType => it === authType),
    expiresAt: memberOf(started, "expiresAt", isCount),
    otpauthUri: optional("otpauthUri", (it): it is string => isText(it) && it.startsWith("otpauth://totp/")),
    message: authType === "signature" ? memberOf(started, "message", isMessage) : undefined,
    // Never cut: the end of a long call says how much ETH it sends.
    description: (optional("description", (it) => isListOf(it, isText)) ?? []).map((line) =>
      printable(line, line.length),
    ),
  };
}

function post({ url, chainId }: CodeService, route: string, body: object) {
  return requestObject(`${url}/v1/${route}`, { chainId, method: "POST", body, refusals: REFUSALS });
}
