import { type Address, type Client, encodeFunctionData } from "viem";
import type { FactorApprover } from "../approvers/types.js";
import { MissingApproversError, OperationsOnlyError, SessionNotFoundError } from "../errors.js";
import { isSameHolder } from "../factor.js";
import { stileAccountAbi as abi } from "../generated/abi.js";
import { revertName } from "../revert.js";
import {
  type AccountClient,
  buildSmartAccount,
  chainIdOf,
  hasCode,
  readEntryPoint,
  type Signer,
  type SmartAccountWith,
  seatedSigner,
} from "../smart-account.js";
import { accountTypedData, typedRequest } from "../typed-data.js";
import type { Call, Session } from "../types.js";
import { readContract } from "../untrusted/contracts.js";

/** A session that has not been revoked. Its window may be over. `feeBudget` is what is left of it. */
export type GrantedSession = Session & {
  readonly id: number;
  /** What each of `limits` allows now. */
  readonly available: readonly bigint[];
};

/** A viem `SmartAccount` that a session key signs for. */
export type SessionAccount = SmartAccountWith<{ readonly chainId: number; readonly sessionId: number }>;

export type ToSessionAccountParameters = {
  client: AccountClient;
  /** The account that granted the session. */
  address: Address;
  sessionId: number;
  /** The holder of the session's key. */
  approver: FactorApprover;
};

type Reader = { readonly client: Client; readonly address: Address };

/** The call that lets `key` act alone, within its terms, until `validUntil`. */
export function prepareSessionGrant(
  account: { readonly address: Address },
  terms: Session & { validAfter?: bigint | undefined; validUntil: bigint },
): Call {
  const { validAfter = terms.key.validAfter, validUntil, ...session } = terms;
  const args = [{ ...session, key: { ...session.key, validAfter, validUntil } }] as const;
  return { to: account.address, data: encodeFunctionData({ abi, functionName: "grantSession", args }) };
}

/** The call that ends a session. */
export function prepareSessionRevocation(account: { readonly address: Address }, sessionId: number): Call {
  return { to: account.address, data: encodeFunctionData({ abi, functionName: "revokeSession", args: [sessionId] }) };
}

/** Every session that has not been revoked, by rising id. */
export async function getSessions(account: Reader): Promise<GrantedSession[]> {
  const { client, address } = account;
  if (!(await hasCode(client, address))) return [];
  const [first, next] = await readContract(client, { address, abi, functionName: "getSessionRange" });
  const sessions = [];
  for (let id = first; id < next; id++) sessions.push(await readSession(account, id));
  return sessions.filter((session) => session !== undefined);
}

/** The account as its session key sees it: it sends operations, and signs no messages. */
export async function toSessionAccount(parameters: ToSessionAccountParameters): Promise<SessionAccount> {
  const { client, address, sessionId, approver } = parameters;
  const getSeats = async () => {
    const session = await readSession(parameters, sessionId);
    if (!session) throw new SessionNotFoundError(sessionId);
    if (!isSameHolder(session.key, approver.factor)) throw new MissingApproversError(`the key of session ${sessionId}`);
    return [{ place: "session", id: sessionId, factor: session.key, approver } as const];
  };
  const entryPoint = await readEntryPoint(client, address);
  await getSeats();
  const extend = { chainId: await chainIdOf(client), sessionId };
  const self = { address, chainId: extend.chainId };
  const seated = seatedSigner(getSeats);
  const signer: Signer = {
    ...seated,
    async sign({ hash: userOpHash, subject }) {
      if (subject.type !== "operation") throw new OperationsOnlyError("A session key");
      // Not the operation's own hash, so that the proof holds for this session only, and never as a factor's.
      const typedData = accountTypedData(self, "SessionOperation", { id: sessionId, userOpHash });
      return seated.sign(typedRequest(self, typedData, subject));
    },
  };
  return buildSmartAccount({ client, address, entryPoint, creation: undefined, signer, extend });
}

async function readSession({ client, address }: Reader, id: number): Promise<GrantedSession | undefined> {
  try {
    const [session, available] = await readContract(client, { address, abi, functionName: "getSession", args: [id] });
    return { ...session, id, available };
  } catch (error) {
    if (revertName(error) === "SessionNotFound") return undefined;
    throw error;
  }
}
