import { encodeFunctionData } from "viem";
import type { UserOperation } from "viem/account-abstraction";
import { afterAll, onTestFinished } from "vitest";
import { PATIENCE } from "../../../dev/chain.js";
import { startRelay } from "../../../dev/services.js";
import {
  type AuthenticationInfo,
  type Authenticator,
  type AuthenticatorProgress,
  type Call,
  generateAuthenticatorKey,
  type IncomingRequest,
  listenForRequests,
  type StileAccount,
  signBatch,
  stileAccountAbi,
  type ToRemoteAccountParameters,
  toRemoteAccount,
} from "../../src/index.js";
import { newEcdsa } from "./keys.js";
import { client, DAY, deployedAccount, fromNow, submit } from "./world.js";

/** A real relay's URL. Call it at the top of a test file. */
export async function startTestRelay() {
  const { url, stop } = await startRelay();
  afterAll(stop);
  return url;
}

export const newAuthenticator = (...relays: string[]): Authenticator => ({ key: generateAuthenticatorKey(), relays });

/** A deployed account of one key. */
export function soloAccount() {
  const owner = newEcdsa();
  return deployedAccount({ firstFactors: [owner.factor] }, [owner]);
}

/** Has the account make a call, without the bundler. */
export async function perform(account: StileAccount, call: Call) {
  await submit(await signBatch(account, { calls: [call], deadline: await fromNow(DAY) }));
}

export function publish(account: StileAccount, list: readonly AuthenticationInfo[]) {
  const data = encodeFunctionData({ abi: stileAccountAbi, functionName: "setAuthenticationInfo", args: [list] });
  return perform(account, { to: account.address, data });
}

/** Listens until the test ends, and keeps what it was shown. By default it approves. */
export async function listen(
  account: StileAccount,
  authenticator: Authenticator,
  respond: (request: IncomingRequest) => unknown = (request) => request.approve(),
) {
  const controller = new AbortController();
  const { signal } = controller;
  onTestFinished(() => controller.abort());
  const [shown, failedRelays]: [IncomingRequest[], string[]] = [[], []];
  await listenForRequests(account, {
    authenticator,
    signal,
    async onRequest(request) {
      shown.push(request);
      // The test may be over before the relay has confirmed an answer.
      await Promise.resolve(respond(request)).catch((error: unknown) =>
        signal.aborted ? undefined : Promise.reject(error),
      );
    },
    onError: (_, relay) => failedRelays.push(relay),
  });
  return { shown, failedRelays };
}

/** A dApp that knows only the account's address. */
export async function openDapp({ address }: StileAccount, options: Partial<ToRemoteAccountParameters> = {}) {
  const progress: AuthenticatorProgress[] = [];
  const onProgress = (step: AuthenticatorProgress) => progress.push(step);
  const remote = await toRemoteAccount({ client, address, timeout: PATIENCE, onProgress, ...options });
  const sign = (changes: Partial<UserOperation<"0.7">> = {}) =>
    remote.signUserOperation({ ...BLANK_OPERATION, ...changes });
  return { remote, progress, sign };
}

/** For tests that need a signature, and send nothing. */
export const BLANK_OPERATION = {
  nonce: 0n,
  callData: "0x",
  callGasLimit: 1n,
  verificationGasLimit: 2n,
  preVerificationGas: 4n,
  maxFeePerGas: 10n,
  maxPriorityFeePerGas: 0n,
  signature: "0x",
} as const;
