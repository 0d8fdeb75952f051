import { generateKeyPairSync } from "node:crypto";
import { beforeEach, describe, expect, test, vi } from "vitest";
import {
  createPasskey,
  createWallet,
  DeploymentMismatchError,
  type FactorApprover,
  InvalidArgumentError,
  InvalidPasskeyResponseError,
  isPasskeyAutofillSupported,
  isPasskeySupported,
  toPasskeyApprover,
  toPasskeyValidatorApprover,
  toStileAccount,
  UnsupportedBrowserError,
  UserNotVerifiedError,
  WrongOriginError,
} from "../src/index.js";
import { type Browser, ORIGIN } from "./support/authenticator.js";
import { newAddress, newPasskey, openBrowser } from "./support/keys.js";
import { client, deployment, network, node } from "./support/world.js";

const username = "ada";
let browser: Browser;

beforeEach(() => {
  browser = openBrowser();
});

/** Whether an account that has `factor` accepts a message that `approver` signs. */
async function isAccepted(approver: FactorApprover, factor = approver.factor) {
  const account = await toStileAccount({ ...network, config: { firstFactors: [factor] }, approvers: [approver] });
  const signature = await account.signMessage({ message: "hello" });
  return node.verifyMessage({ address: account.address, message: "hello", signature });
}

describe("registering", () => {
  test("asks for a discoverable ES256 passkey that verifies its user, and pins it to the page", async () => {
    const { passkey } = await createWallet({ ...network, authMethod: "passkey", username });

    expect(passkey).toMatchObject({
      rpId: "app.wallet.example",
      origins: [ORIGIN],
      isSyncable: false,
      isSynced: false,
    });
    const authenticatorSelection = { residentKey: "required", userVerification: "required" };
    expect(browser.requests).toMatchObject([
      {
        publicKey: {
          user: { name: username },
          pubKeyCredParams: [{ alg: -7 }],
          authenticatorSelection,
          attestation: "none",
        },
      },
    ]);
  });

  test("says whether the passkey is synced", async () => {
    browser.authenticator.isSyncable = true;
    expect(await createPasskey({ username })).toMatchObject({ isSyncable: true, isSynced: false });
    browser.authenticator.isSynced = true;
    expect(await createPasskey({ username })).toMatchObject({ isSyncable: true, isSynced: true });
  });

  test("never overwrites a passkey of the same name and account", async () => {
    const account = newAddress();

    for (const parameters of [{}, {}, { account }, { account }]) await createPasskey({ username, ...parameters });

    expect(browser.authenticator.credentials).toHaveLength(4);
  });

  test("does not prompt for a wrong chain, an unknown method, or a wrong number of origins", async () => {
    const wallet = {
      client,
      deployment: { ...deployment, factory: newAddress() },
      authMethod: "passkey",
      username,
    } as const;

    await expect(createWallet(wallet)).rejects.toThrow(DeploymentMismatchError);
    await expect(createWallet({ ...wallet, authMethod: "email" as never })).rejects.toThrow(InvalidArgumentError);
    await expect(createPasskey({ username, origins: [] })).rejects.toThrow(InvalidArgumentError);
    await expect(createPasskey({ username, origins: Array(5).fill(ORIGIN) })).rejects.toThrow(InvalidArgumentError);
    expect(browser.requests).toEqual([]);
  });

  test.each([
    ["NotAllowedError", "PasskeyCancelledError"],
    ["AbortError", "PasskeyCancelledError"],
    ["NotSupportedError", "UnsupportedAlgorithmError"],
    ["ConstraintError", "UnsupportedBrowserError"],
    ["InvalidStateError", "PasskeyAlreadyRegisteredError"],
    ["SecurityError", "WrongOriginError"],
    ["UnknownError", "UnknownError"],
  ])("the browser's %s is raised as %s", async (failure, name) => {
    browser.failure = failure;

    await expect(createPasskey({ username })).rejects.toMatchObject({ name });
  });

  test("an aborted request counts as cancelled, whatever its reason", async () => {
    const signal = AbortSignal.abort("the page moved on");

    await expect(createPasskey({ username, signal })).rejects.toMatchObject({ name: "PasskeyCancelledError" });
  });

  test("a browser without WebAuthn is named as the cause", async () => {
    expect([isPasskeySupported(), await isPasskeyAutofillSupported()]).toEqual([true, true]);
    vi.stubGlobal("PublicKeyCredential", undefined);

    expect([isPasskeySupported(), await isPasskeyAutofillSupported()]).toEqual([false, false]);
    await expect(createPasskey({ username })).rejects.toThrow(new UnsupportedBrowserError("passkeys"));
  });
});

describe.each([
  ["no user verification", { verifiesUser: false }, {}, new UserNotVerifiedError()],
  ["no user", { seesUser: false }, {}, new InvalidPasskeyResponseError("no user was present")],
  ["impossible flags", { isSynced: true }, {}, new InvalidPasskeyResponseError("it is synced, yet cannot be")],
  ["another origin", {}, { origin: "https://evil.example" }, new WrongOriginError("https://evil.example")],
  ["a foreign frame", {}, { crossOrigin: true }, new WrongOriginError(ORIGIN)],
  ["a top origin", {}, { topOrigin: "https://evil.example" }, new WrongOriginError(ORIGIN)],
  ["another challenge", {}, { challenge: "AA" }, new InvalidPasskeyResponseError("it answers another request")],
  ["another type", {}, { type: "payment.get" }, new InvalidPasskeyResponseError("it answers another request")],
])("an answer with %s", (_, device, clientData, error) => {
  test("is refused by name, in registering and in signing", async () => {
    const approver = await newPasskey();
    Object.assign(browser.authenticator, device);
    browser.clientData = clientData;

    await expect(createPasskey({ username })).rejects.toThrow(error);
    await expect(isAccepted(approver)).rejects.toThrow(error);
  });
});

describe("signing", () => {
  test("works at each of four pinned origins, in the compact form and through the passkey validator", async () => {
    const origins = [ORIGIN, "https://wallet.example", "https://wallet.example:8443", "android:apk-key-hash:AAEC"];
    const passkey = await createPasskey({ username, rpId: "wallet.example", origins });

    for (const origin of origins) {
      browser.clientData = { origin, nested: { type: "ü", challenge: '"challenge":' } };
      expect(await isAccepted(toPasskeyApprover(passkey)), origin).toBe(true);
      expect(await isAccepted(toPasskeyValidatorApprover(passkey, deployment)), origin).toBe(true);
    }
  });

  test("follows the pins that the account has, not those of the passkey at hand", async () => {
    const passkey = await createPasskey({ username });
    const approver = toPasskeyApprover(passkey);
    const wider = toPasskeyApprover({ ...passkey, origins: ["https://old.example", ORIGIN] }).factor;
    const foreign = toPasskeyApprover({ ...passkey, rpId: "other.example" }).factor;

    expect(await isAccepted(approver, wider)).toBe(true);
    expect(await isAccepted(approver, { ...wider, key: passkey.publicKey })).toBe(true);
    await expect(isAccepted(approver, foreign)).rejects.toThrow(new WrongOriginError(ORIGIN));
  });

  test("a U2F key approves under a waiver", async () => {
    browser.authenticator.verifiesUser = false;
    const waiver = { waiveUserVerification: true };

    expect(await isAccepted(toPasskeyApprover(await createPasskey({ username, ...waiver }), waiver))).toBe(true);
  });

  test("a signature by another key is refused", async () => {
    const approver = await newPasskey();
    browser.authenticator.impostor = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey;

    await expect(isAccepted(approver)).rejects.toThrow(new InvalidPasskeyResponseError("another key signed it"));
  });
});
