// What an authenticator answers: its proofs, or why it gives none.

import type { Hex } from "viem";
import { lowercase } from "../factor.js";
import type { Entry } from "../signature.js";
import { InvalidServiceResponseError } from "../untrusted/errors.js";
import { isBytes, isCount, isListOf, isObject, isText, type JsonObject, printable } from "../untrusted/values.js";
import { type PublicJwk, seal, unseal } from "./jwe.js";

/** An account has at most 32 factors and 4 hooks. */
const MAX_PROOFS = 36;
const MAX_PROOF_BYTES = 8192;

export type Answer = { readonly proofs: readonly Entry[] } | { readonly declined: string };

type WrittenProof = { seat: "factor" | "hook"; id: number; proof: Hex };

/** With a reply key, the relay learns nothing of it. */
export async function writeAnswer(answer: Answer, replyKey: PublicJwk | undefined): Promise<object> {
  const written =
    "proofs" in answer ? { proofs: answer.proofs.map(({ place, id, proof }) => ({ seat: place, id, proof })) } : answer;
  return replyKey ? { encryptedData: await seal(written, replyKey) } : written;
}

/** `replySecret` is the private part of the request's reply key. A relay could forge an answer without it. */
export async function readAnswer(body: JsonObject, replySecret: Hex | undefined): Promise<Answer> {
  const answer = replySecret ? await unseal(body.encryptedData, replySecret) : body;
  if (!answer) throw new InvalidServiceResponseError("it is not encrypted to the reply key");
  if (isText(answer.declined)) return { declined: printable(answer.declined) };
  if (!isListOf(answer.proofs, isWrittenProof) || answer.proofs.length > MAX_PROOFS) {
    throw new InvalidServiceResponseError(`it is neither a refusal nor up to ${MAX_PROOFS} proofs`);
  }
  return { proofs: answer.proofs.map(({ seat, id, proof }) => ({ place: seat, id, proof: lowercase(proof) })) };
}

function isWrittenProof(value: unknown): value is WrittenProof {
  if (!isObject(value) || (value.seat !== "factor" && value.seat !== "hook")) return false;
  return isCount(value.id) && isBytes(value.proof) && value.proof.length <= 2 + 2 * MAX_PROOF_BYTES;
}
