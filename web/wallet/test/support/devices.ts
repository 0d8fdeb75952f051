import { createPrivateKey, createPublicKey } from "node:crypto";
import type { CDPSession, Page } from "playwright-core";

type Prompt = { id: string | undefined; isAutofill: boolean };

/**
 * Chromium's virtual authenticators, and a person who touches one of them at each prompt. If all of them answered at
 * once, the quickest would win, even one that can only say that it has no such passkey.
 */
export class Devices {
  /** The device to touch when a prompt names no passkey. */
  inHand = "";
  /** Whether the person picks a passkey from the name field's suggestions. */
  usesAutofill = false;
  /** Whether the device recognises the person. */
  verifiesUser = true;
  /** Every device that was touched, in order. */
  readonly touched: string[] = [];
  private readonly ids = new Map<string, string>();

  private constructor(private readonly cdp: CDPSession) {}

  static async attach(page: Page): Promise<Devices> {
    const devices = new Devices(await page.context().newCDPSession(page));
    await devices.cdp.send("WebAuthn.enable");
    await page.exposeFunction("beforePrompt", (prompt: Prompt) => devices.touch(prompt));
    await page.addInitScript(announcePrompts);
    return devices;
  }

  /** Plugs in a new device, and takes it in hand. Only one can be built in, and only that one offers autofill. */
  async add(name: string, { isSynced = false, isBuiltIn = false } = {}) {
    const { authenticatorId } = await this.cdp.send("WebAuthn.addVirtualAuthenticator", {
      options: {
        protocol: "ctap2",
        ctap2Version: "ctap2_1",
        transport: isBuiltIn ? "internal" : "usb",
        hasResidentKey: true,
        hasUserVerification: true,
        isUserVerified: true,
        automaticPresenceSimulation: false,
        defaultBackupEligibility: isSynced,
        defaultBackupState: isSynced,
      },
    });
    this.ids.set(name, authenticatorId);
    this.inHand = name;
  }

  async lose(name: string) {
    await this.cdp.send("WebAuthn.removeVirtualAuthenticator", { authenticatorId: this.ids.get(name) ?? "" });
    this.ids.delete(name);
  }

  async reset() {
    for (const name of this.ids.keys()) await this.lose(name);
    this.usesAutofill = false;
    this.touched.length = 0;
  }

  /** `x ‖ y` of the device's passkey, worked out from its private key, without the page or the SDK. */
  async publicKey(name: string): Promise<string> {
    const [credential] = await this.credentials(name);
    const key = createPrivateKey({
      key: Buffer.from(credential?.privateKey ?? "", "base64"),
      format: "der",
      type: "pkcs8",
    });
    return `0x${createPublicKey(key).export({ format: "der", type: "spki" }).subarray(-64).toString("hex")}`;
  }

  private async credentials(name: string) {
    return (await this.cdp.send("WebAuthn.getCredentials", { authenticatorId: this.ids.get(name) ?? "" })).credentials;
  }

  private async touch({ id, isAutofill }: Prompt) {
    let chosen = isAutofill && !this.usesAutofill ? undefined : this.inHand;
    for (const name of this.ids.keys()) {
      if ((await this.credentials(name)).some(({ credentialId }) => credentialId === id)) chosen = name;
    }
    if (chosen) this.touched.push(chosen);
    for (const [name, authenticatorId] of this.ids) {
      await this.cdp.send("WebAuthn.setUserVerified", {
        authenticatorId,
        isUserVerified: this.verifiesUser || name !== chosen,
      });
      await this.cdp.send("WebAuthn.setAutomaticPresenceSimulation", { authenticatorId, enabled: name === chosen });
    }
  }
}

/** Runs in the page. Each request then goes on to Chromium unchanged, and in order. */
function announcePrompts() {
  const { beforePrompt } = window as unknown as { beforePrompt(prompt: Prompt): Promise<void> };
  let turn = Promise.resolve();
  for (const method of ["create", "get"] as const) {
    const ask = navigator.credentials[method].bind(navigator.credentials) as (
      options: unknown,
    ) => Promise<Credential | null>;
    navigator.credentials[method] = async (options?: unknown) => {
      const { publicKey, mediation } = options as CredentialRequestOptions;
      const id = publicKey?.allowCredentials?.[0]?.id as ArrayBuffer | undefined;
      const prompt = {
        id: id && btoa(String.fromCharCode(...new Uint8Array(id))),
        isAutofill: mediation === "conditional",
      };
      turn = turn.then(() => beforePrompt(prompt));
      await turn;
      return ask(options);
    };
  }
}
