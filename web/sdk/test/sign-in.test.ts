import {
  concat,
  encodeAbiParameters,
  encodeEventTopics,
  getAbiItem,
  type Hex,
  keccak256,
  numberToHex,
  size,
} from "viem";
import { beforeEach, expect, test } from "vitest";
import {
  createBackupPasskey,
  createPasskey,
  createWallet,
  findAccounts,
  type Passkey,
  PasskeyAlreadyRegisteredError,
  PasskeyCancelledError,
  preparePolicyChange,
  Role,
  saveAccountToPasskey,
  signInWithPasskey,
  stileAccountAbi,
  toPasskeyApprover,
  toStileAccount,
  UnsupportedBrowserError,
  WrongOriginError,
  withApprovers,
} from "../src/index.js";
import { Authenticator, type Browser, ORIGIN } from "./support/authenticator.js";
import { newEcdsa, openBrowser } from "./support/keys.js";
import { deployedAccount, execute, expectToPay, fundedAccount, network, submit } from "./support/world.js";

const username = "ada";
let browser: Browser;

beforeEach(() => {
  browser = openBrowser();
});

const newWallet = () => createWallet({ ...network, authMethod: "passkey", username });
const fund = ({ address }: { address: `0x${string}` }) => submit({ to: address, value: 10n ** 18n });

/** The SDK stores nothing, so every sign-in is one on a new device. */
async function signIn() {
  const before = browser.requests.length;
  const result = await signInWithPasskey(network);
  return { ...result, address: result.account?.address, prompts: browser.requests.length - before };
}

test("an account that left no trace is found from two assertions", async () => {
  const { account, passkey } = await newWallet();

  // Either of the two recovered keys can be the true one.
  for (let round = 0; round < 6; round++) {
    expect(await signIn()).toMatchObject({ passkey, address: account.address, otherAccounts: [], prompts: 2 });
  }
});

test("a funded account is found from one assertion, before deployment and after, and pays", async () => {
  const { account, passkey } = await newWallet();
  await fund(account);

  for (const isDeployed of [false, true]) {
    const found = await signIn();

    expect(found).toMatchObject({ passkey, address: account.address, otherAccounts: [], prompts: 1 });
    expect(await found.account?.isDeployed()).toBe(isDeployed);
    await expectToPay(found.account ?? expect.unreachable());
  }
});

test("the large blob finds an undeployed account with settings of its own", async () => {
  const passkey = await createPasskey({ username });
  const [owner, second] = [toPasskeyApprover(passkey), newEcdsa()];
  const account = await fundedAccount({ firstFactors: [owner.factor], secondFactors: [second.factor] }, [owner]);

  expect(await saveAccountToPasskey(account, passkey)).toBe(false);
  browser.authenticator.hasLargeBlob = true;
  expect(await saveAccountToPasskey(account, passkey)).toBe(true);

  const found = await signIn();
  expect(found).toMatchObject({ passkey, address: account.address, prompts: 1 });
  await expectToPay(await withApprovers(found.account ?? expect.unreachable(), [owner, second]));
  await saveAccountToPasskey(account, passkey);
  expect(await signIn()).toMatchObject({ address: account.address, otherAccounts: [], prompts: 1 });
});

test("a large blob that is damaged, or is another passkey's, is ignored", async () => {
  browser.authenticator.hasLargeBlob = true;
  const other = await newWallet();
  await saveAccountToPasskey(other.account, other.passkey);
  const foreign = browser.authenticator.credentials.pop()?.blob ?? expect.unreachable();
  const { account } = await newWallet();

  for (const blob of [foreign, foreign.subarray(0, 40), Buffer.from("notes")]) {
    Object.assign(browser.authenticator.credentials[0] ?? {}, { blob });

    expect((await signIn()).address).toBe(account.address);
  }
});

test("a backup goes on another authenticator, signs in, and outlives the first passkey", async () => {
  const { account, passkey } = await newWallet();
  const [phone, securityKey] = [browser.authenticator, new Authenticator()];
  await fund(account);
  await expect(createBackupPasskey(account, { username, exclude: [passkey] })).rejects.toThrow(
    PasskeyAlreadyRegisteredError,
  );
  browser.authenticators = [securityKey, phone];

  const backup = await createBackupPasskey(account, { username, exclude: [passkey] });
  expect((await signIn()).account).toBeUndefined();
  await execute(account, backup.call);

  browser.authenticators = [securityKey];
  const found = await signIn();
  expect(found).toMatchObject({ passkey: backup.passkey, address: account.address, prompts: 1 });
  const remove = [{ id: 0, key: toPasskeyApprover(passkey).factor.key }];
  await execute(found.account ?? expect.unreachable(), await preparePolicyChange(account, { remove }));

  browser.authenticators = [phone];
  expect(await signIn()).toMatchObject({ account: undefined, otherAccounts: [] });
});

test("an account that merely lists the passkey is never taken for its own", async () => {
  const { account, passkey } = await newWallet();
  const { address } = await deployedAccount(
    { firstFactors: [newEcdsa().factor, toPasskeyApprover(passkey).factor] },
    [],
  );
  const otherAccounts = [{ address, factorId: 1, role: Role.first }];

  expect(await signIn()).toMatchObject({ account: undefined, otherAccounts, prompts: 1 });
  await fund(account);
  expect(await signIn()).toMatchObject({ address: account.address, otherAccounts });
});

test("a contract that only emits an account's event is not found", async () => {
  const { factor } = newEcdsa();
  const event = {
    abi: stileAccountAbi,
    eventName: "FactorAdded",
    args: { id: 0, keyHash: keccak256(factor.key) },
  } as const;
  const topics = encodeEventTopics(event)
    .reverse()
    .map((topic) => concat(["0x7f", topic as `0x${string}`]));
  const [, , ...fields] = getAbiItem({ abi: stileAccountAbi, name: "FactorAdded" }).inputs;
  const data = encodeAbiParameters(fields, [Role.first, factor]);
  const length = numberToHex(size(data), { size: 2 });
  // Copies what follows its 112 bytes of code to memory, and logs that under three topics.
  const code = concat(["0x61", length, "0x60705f39", ...topics, "0x61", length, "0x5fa300"]);
  expect(size(code)).toBe(0x70);
  await submit({ data: concat([code, data]) } as never);

  const { address } = await deployedAccount({ firstFactors: [factor] }, []);

  expect(await findAccounts({ ...network, key: factor.key })).toEqual([{ address, factorId: 0, role: Role.first }]);
});

test("autofill asks by conditional mediation, where the browser has it", async () => {
  const { account } = await newWallet();
  await fund(account);

  expect((await signInWithPasskey({ ...network, autofill: true })).account?.address).toBe(account.address);
  expect(browser.requests.at(-1)).toMatchObject({ mediation: "conditional", publicKey: { allowCredentials: [] } });
  browser.hasAutofill = false;
  await expect(signInWithPasskey({ ...network, autofill: true })).rejects.toThrow(
    new UnsupportedBrowserError("passkey autofill"),
  );
});

test("signing in fails without a passkey, and at an origin that is not listed", async () => {
  await expect(signIn()).rejects.toThrow(PasskeyCancelledError);
  await newWallet();

  await expect(signInWithPasskey({ ...network, origins: ["https://other.example"] })).rejects.toThrow(
    new WrongOriginError(ORIGIN),
  );
});

test("a memo gives back the settings of an undeployed account, and never the default ones", async () => {
  const memo = numberToHex(10n ** 15n, { size: 54 });
  const configOf = (passkey: Passkey, kept: Hex) => ({
    firstFactors: [toPasskeyApprover(passkey).factor],
    feeCap: BigInt(kept),
  });
  const passkey = await createPasskey({ username, memo });
  const { address } = await toStileAccount({ ...network, approvers: [], config: configOf(passkey, memo) });
  await fund({ address });

  expect(await signInWithPasskey({ ...network, configOf })).toMatchObject({ passkey, memo, account: { address } });
  expect(await signIn()).toMatchObject({ passkey, memo, address: undefined, otherAccounts: [] });
});

test("a memo that does not fit the user handle is refused before the prompt", async () => {
  await expect(createPasskey({ username, memo: numberToHex(1, { size: 55 }) })).rejects.toThrow(
    "A memo has 54 bytes at most, not 55.",
  );
  await expect(createPasskey({ username, memo: "0x01", account: network.deployment.account })).rejects.toThrow(
    "A passkey has room for an account or a memo, not both.",
  );
  expect(browser.requests).toEqual([]);
});
