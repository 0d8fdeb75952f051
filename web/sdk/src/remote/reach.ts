// Getting one authenticator's answer, through whichever of its relays works.

import { type Client, numberToHex } from "viem";
import { StileError } from "../errors.js";
import type { OperationSubject } from "../subject.js";
import type { AuthenticationInfo } from "../types.js";
import { pause } from "../untrusted/time.js";
import { checkUrl } from "../untrusted/url.js";
import { type Answer, readAnswer } from "./answer.js";
import { type AuthenticatorProgress, reasonOf } from "./errors.js";
import { generateKey, publicJwkOf } from "./jwe.js";
import { awaitAnswer, type Line, MAX_RELAYS, postRequest } from "./relay.js";
import { sealRequest } from "./request.js";
import { loadSchema } from "./schema-uri.js";

type Errand = {
  client: Client;
  subject: OperationSubject;
  origin: string | undefined;
  accessToken: string | undefined;
  /** Milliseconds after which the next relay is tried too: one that took the request may never deliver it. */
  relayPatience: number;
  report(progress: Omit<AuthenticatorProgress, "authenticator">): void;
};

/** Fails as the last relay did, if none brings an answer. */
export async function reachAuthenticator(line: Line, info: AuthenticationInfo, errand: Errand): Promise<Answer> {
  const { body, replySecret } = await composeRequest(line, info, errand);
  const askThrough = async (mailbox: string) => {
    let relay: string | undefined;
    try {
      relay = checkUrl(mailbox, line.chainId).origin;
      const answerUrl = await postRequest(line, mailbox, body);
      errand.report({ state: "sent", relay });
      return await readAnswer(await awaitAnswer(line, answerUrl), replySecret);
    } catch (error) {
      if (relay) errand.report({ state: "failed", relay, reason: reasonOf(error) });
      throw error;
    }
  };

  const attempts: Promise<Answer>[] = [];
  for (const mailbox of info.relayURI.slice(0, MAX_RELAYS)) {
    attempts.push(askThrough(mailbox));
    const anyAnswer = Promise.any(attempts);
    const settled = [anyAnswer, ...attempts.slice(-1), pause(errand.relayPatience, line.signal)];
    const answer = await Promise.race(settled).catch(() => undefined);
    if (answer) return answer;
  }
  return Promise.any(attempts).catch(({ errors }: AggregateError) => {
    throw errors.at(-1) ?? new StileError("It names no relay.");
  });
}

/** It offers only what the schema names: an authenticator would not know what to do with the rest. */
async function composeRequest(line: Line, info: AuthenticationInfo, { client, subject, origin, accessToken }: Errand) {
  const schema = await loadSchema(client, line, info.schema);
  const secret = generateKey();
  const optional = Object.entries({ replyKey: publicJwkOf(secret), origin, accessToken });
  const request = {
    entrypoint: subject.entryPoint,
    chainId: numberToHex(line.chainId),
    userOp: subject.userOp,
    ...Object.fromEntries(optional.filter(([name, value]) => value !== undefined && schema.fields.includes(name))),
  };
  return { body: await sealRequest(schema, request), replySecret: "replyKey" in request ? secret : undefined };
}
