// What an authenticator does with each request in its mailboxes.

import { type Hex, stringToBytes } from "viem";
import type { UserOperation } from "viem/account-abstraction";
import { benchOf, type StileAccount } from "../account.js";
import type { ApprovalRequest, Approver } from "../approvers/types.js";
import { decodeCalls, encodeCalls, isWrapped } from "../calls.js";
import { InvalidArgumentError } from "../errors.js";
import { lowercase } from "../factor.js";
import { collectProofs, encodeEntry } from "../signature.js";
import { operationRequest } from "../smart-account.js";
import type { Call } from "../types.js";
import { isText, type JsonObject, printable } from "../untrusted/values.js";
import { chooseValidators } from "../validators.js";
import { type Answer, writeAnswer } from "./answer.js";
import { schemaOf } from "./authenticator.js";
import { InvalidAuthenticationRequestError } from "./errors.js";
import { type PublicJwk, readPublicJwk } from "./jwe.js";
import { maxFeeOf, readOperation } from "./operation.js";
import { hasExpired } from "./relay.js";
import { mergeRequest, unsealRequest } from "./request.js";
import { parseSchema, type RequestSchema } from "./schema.js";

/** A dApp's operation, checked to be for this account. Anyone can send one: show it, and ask. */
export type IncomingRequest = {
  readonly hash: Hex;
  readonly userOperation: UserOperation<"0.8">;
  /** `undefined` if the calldata is anything but a plain list of calls. It may then do anything. */
  readonly calls: readonly Call[] | undefined;
  /** The most that its gas can cost, in wei. */
  readonly maxFee: bigint;
  /** What the dApp calls itself. Nothing has verified it. */
  readonly origin: string | undefined;
  /** When the relay forgets it, in Unix seconds. */
  readonly expiresAt: number;
  /** Signs with those of `approvers` that hold a seat, up to each threshold, and answers. It can be tried again. */
  approve(approvers?: readonly Approver[]): Promise<void>;
  decline(reason?: string): Promise<void>;
};

/** The way back to whoever left one letter. */
type Sender = { readonly expiresAt: number; send(body: object): Promise<void> };

/** One request, which a dApp may have left at several relays. */
type Matter = { senders: readonly Sender[]; body?: object };

/** Requests are remembered only to spot their copies. */
const MAX_MATTERS = 256;

export class Inbox {
  private readonly schema: RequestSchema;
  private readonly matters = new Map<string, Matter>();

  constructor(
    private readonly account: StileAccount,
    private readonly key: Hex,
    private readonly onRequest: (request: IncomingRequest) => void,
  ) {
    // The relay checks any access token, and does not pass it on.
    this.schema = parseSchema(stringToBytes(JSON.stringify(schemaOf({ key }))));
  }

  /** Declines a bad request, gives a copy the answer of its original, and shows any other. */
  async receive(received: JsonObject, sender: Sender): Promise<void> {
    let replyKey: PublicJwk | undefined;
    let opened: { userOperation: UserOperation<"0.8">; origin: unknown };
    try {
      const secret = await unsealRequest(received, this.key);
      replyKey = readPublicJwk(secret.replyKey);
      const request = mergeRequest(this.schema, received, secret);
      if ("replyKey" in request && !replyKey)
        throw new InvalidAuthenticationRequestError("its replyKey is no P-256 key");
      opened = { userOperation: readOperation(request, this.account), origin: request.origin };
    } catch (error) {
      if (!(error instanceof InvalidAuthenticationRequestError)) throw error;
      return sender.send(await writeAnswer({ declined: error.shortMessage }, replyKey));
    }

    const { userOperation, origin } = opened;
    const approval = operationRequest(this.account, this.account.entryPoint, userOperation);
    // A dApp that asks again has a new reply key.
    const identity = `${approval.hash} ${replyKey?.x} ${replyKey?.y}`;
    const known = this.matters.get(identity);
    if (known?.body) return sender.send(known.body);
    if (known) {
      known.senders = [...known.senders.filter((it) => !hasExpired(it)), sender];
      return;
    }

    const matter = this.remember(identity, { senders: [sender] });
    const answer = async (given: Answer) => {
      const body = await writeAnswer(given, replyKey);
      await Promise.any(matter.senders.map((it) => it.send(body))).catch(({ errors }: AggregateError) => {
        throw errors[0];
      });
      matter.body = body;
    };
    const assertOpen = () => {
      if (matter.body) throw new InvalidArgumentError("This request has been answered.");
    };
    this.onRequest({
      hash: approval.hash,
      userOperation,
      calls: plainCalls(userOperation.callData),
      maxFee: maxFeeOf(userOperation),
      origin: isText(origin) ? printable(origin) : undefined,
      expiresAt: sender.expiresAt,
      approve: async (approvers = this.account.approvers) => {
        assertOpen();
        await answer(await this.sign(approvers, approval));
      },
      async decline(reason = "The user declined.") {
        assertOpen();
        await answer({ declined: reason });
      },
    });
  }

  private remember(identity: string, matter: Matter): Matter {
    const [oldest = ""] = this.matters.keys();
    if (this.matters.size === MAX_MATTERS) this.matters.delete(oldest);
    this.matters.set(identity, matter);
    return matter;
  }

  private async sign(approvers: readonly Approver[], request: ApprovalRequest): Promise<Answer> {
    const seats = await chooseValidators(this.account, (await benchOf({ ...this.account, approvers })).share());
    const proofs = await collectProofs(seats, request);
    return { proofs: proofs.map((placed) => ({ ...placed, proof: encodeEntry(request.hash, placed) })) };
  }
}

/** Only the usual encoding, so that the account cannot read other calls in it than those that are shown. */
function plainCalls(callData: Hex): Call[] | undefined {
  const data = lowercase(callData);
  try {
    const calls = decodeCalls(data);
    return encodeCalls(calls, isWrapped(data)) === data ? calls : undefined;
  } catch {
    return undefined;
  }
}
