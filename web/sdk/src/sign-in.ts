import { type Address, type Hex, isAddressEqual } from "viem";
import { getBalance } from "viem/actions";
import { type StileAccount, toStileAccount } from "./account.js";
import { toPasskeyApprover } from "./approvers/passkey.js";
import { bufferToHex, randomHex } from "./bytes.js";
import { type AccountConfigInput, computeAccountAddress } from "./config.js";
import { type FindAccountsParameters, type FoundAccount, findAccounts } from "./discovery.js";
import { InvalidPasskeyResponseError, UnsupportedBrowserError } from "./errors.js";
import { isSameHolder } from "./factor.js";
import { checkCeremony, isSignedBy, recoverPublicKeys, requestAssertion } from "./passkey/assertion.js";
import { isPasskeyAutofillSupported, type RelyingPartyOptions, toRelyingParty } from "./passkey/browser.js";
import { type Passkey, toPins } from "./passkey/key.js";
import { type Memory, readMemory } from "./passkey/large-blob.js";
import { accountInUserHandle, memoInUserHandle } from "./passkey/registration.js";
import { readFlags } from "./passkey/signed-data.js";
import { type AccountClient, hasCode } from "./smart-account.js";

/** `rpId` and `origins` must be those that the passkey was created with. */
export type SignInWithPasskeyParameters = RelyingPartyOptions &
  Pick<FindAccountsParameters, "deployment" | "fromBlock"> & {
    client: AccountClient;
    /** Shows no prompt, but waits until the user picks a passkey in a field with `autocomplete="username webauthn"`. */
    autofill?: boolean | undefined;
    /** The first settings of an account whose passkey has a memo. Without them, only `otherAccounts` can have it. */
    configOf?: ((passkey: Passkey, memo: Hex) => AccountConfigInput | undefined) | undefined;
    signal?: AbortSignal | undefined;
  };

export type SignInWithPasskeyReturnType = {
  readonly passkey: Passkey;
  /** What `createPasskey` was given. */
  readonly memo: Hex | undefined;
  /**
   * The account that the passkey itself names: in its large blob, in its user handle, or by its first settings,
   * which are the default ones unless it has a memo. A stranger cannot choose it. Absent if that account no longer has
   * the passkey, or if those settings are unused and there are other accounts.
   */
  readonly account: StileAccount | undefined;
  /** The rest of `findAccounts`, with its warning. */
  readonly otherAccounts: readonly FoundAccount[];
};

type Candidate = {
  passkey: Passkey;
  listings: FoundAccount[];
  config: AccountConfigInput | undefined;
  isUsed: boolean;
};

/** Finds a passkey's key and account on a device that has stored nothing. It prompts twice if neither left a trace. */
export async function signInWithPasskey(parameters: SignInWithPasskeyParameters): Promise<SignInWithPasskeyReturnType> {
  const { autofill, signal } = parameters;
  const party = toRelyingParty(parameters);
  if (autofill && !(await isPasskeyAutofillSupported())) throw new UnsupportedBrowserError("passkey autofill");
  const pins = toPins(party);
  const ask = async (options: Partial<Parameters<typeof requestAssertion>[0]>) => {
    const request = { rpId: party.rpId, challenge: randomHex(32), requireUserVerification: true, signal, ...options };
    const answer = await requestAssertion(request);
    checkCeremony(answer.assertion, { ...request, type: "webauthn.get", pins });
    return answer;
  };

  const { id, assertion, userHandle, largeBlob } = await ask({ autofill, largeBlob: { read: true } });
  const { isSyncable, isSynced } = readFlags(assertion.authenticatorData);
  const keys = recoverPublicKeys(assertion);
  const stored = largeBlob?.blob && readMemory(bufferToHex(largeBlob.blob));
  const memory = stored && keys.includes(stored.publicKey) ? stored : undefined;
  const memo = memoInUserHandle(userHandle);
  const inspect = (publicKey: Hex) => inspectKey(parameters, { id, publicKey, ...party, isSyncable, isSynced }, memo);
  const candidates = await Promise.all((memory ? [memory.publicKey] : keys).map(inspect));

  // The false key follows from a random challenge, so nobody can have left a trace of it.
  let traced = candidates.filter(({ listings, isUsed }) => memory || listings.length > 0 || isUsed);
  if (traced.length !== 1) {
    const second = await ask({ id });
    traced = candidates.filter(({ passkey }) => isSignedBy(second.assertion, passkey.publicKey));
  }
  const [candidate] = traced;
  if (!candidate) throw new InvalidPasskeyResponseError("two different keys signed");

  const account = await openOwnAccount(parameters, candidate, memory, accountInUserHandle(userHandle));
  const otherAccounts = candidate.listings.filter(({ address }) => address !== account?.address);
  return { passkey: candidate.passkey, memo, account, otherAccounts };
}

async function inspectKey(
  { client, deployment, fromBlock, configOf }: SignInWithPasskeyParameters,
  passkey: Passkey,
  memo: Hex | undefined,
): Promise<Candidate> {
  const config = memo ? configOf?.(passkey, memo) : defaultConfig(passkey);
  const address = config && computeAccountAddress({ deployment, config });
  const [listings, isDeployed = false, balance = 0n] = await Promise.all([
    findAccounts({ client, deployment, fromBlock, key: passkey.publicKey }),
    address && hasCode(client, address),
    address && getBalance(client, { address }),
  ]);
  return { passkey, listings, config, isUsed: isDeployed || balance > 0n };
}

async function openOwnAccount(
  { client, deployment }: SignInWithPasskeyParameters,
  { passkey, listings, config, isUsed }: Candidate,
  memory: Memory | undefined,
  handleAddress: Address | undefined,
): Promise<StileAccount | undefined> {
  const approver = toPasskeyApprover(passkey);
  const common = { client, deployment, approvers: [approver] };
  const address = memory?.address ?? handleAddress;
  const creation = memory?.creation;

  let account: StileAccount | undefined;
  if (!address) {
    if (config && (isUsed || listings.length === 0)) account = await toStileAccount({ ...common, config });
  } else if (creation && isAddressEqual(address, computeAccountAddress({ deployment, ...creation }))) {
    account = await toStileAccount({ ...common, ...creation });
  } else if (await hasCode(client, address)) {
    account = await toStileAccount({ ...common, address });
  }
  const policy = await account?.getPolicy();
  return policy?.factors.some(({ factor }) => isSameHolder(factor, approver.factor)) ? account : undefined;
}

function defaultConfig(passkey: Passkey): AccountConfigInput {
  return { firstFactors: [toPasskeyApprover(passkey).factor] };
}
