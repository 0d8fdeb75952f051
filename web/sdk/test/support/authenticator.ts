// An authenticator in software, and the browser around it. It shares no code with the SDK, and signs with OpenSSL.

import { createHash, generateKeyPairSync, type KeyObject, randomBytes, sign } from "node:crypto";
import { encode } from "cborg";

export const ORIGIN = "https://app.wallet.example";

/** What Chrome adds to the client data now and then. */
export const CHROME_MEMBER = {
  other_keys_can_be_added_here: "do not compare clientDataJSON against a template. See https://goo.gl/yabPex",
};

type Stored = { id: Buffer; rpId: string; userHandle: Buffer; privateKey: KeyObject; blob?: Buffer };
export type Attester = (signed: Buffer) => Promise<{ fmt: string; attStmt: object }>;

const sha256 = (data: string | Buffer) => createHash("sha256").update(data).digest();
const toBuffer = (source: BufferSource) =>
  Buffer.from(ArrayBuffer.isView(source) ? (source as Uint8Array) : new Uint8Array(source));
const toArrayBuffer = (bytes: Uint8Array) => Uint8Array.from(bytes).buffer;

export class Authenticator {
  readonly credentials: Stored[] = [];
  verifiesUser = true;
  seesUser = true;
  isSyncable = false;
  isSynced = false;
  hasLargeBlob = false;
  /** Signs with this key, whichever credential is asked for. */
  impostor: KeyObject | undefined;
  aaguid = Buffer.alloc(16);
  attest: Attester = async () => ({ fmt: "none", attStmt: {} });

  header(rpId: string, hasCredential: boolean) {
    const bits = [this.seesUser, false, this.verifiesUser, this.isSyncable, this.isSynced, false, hasCredential];
    const flags = bits.reduce((byte, bit, place) => byte | (Number(bit) << place), 0);
    return Buffer.concat([sha256(rpId), Buffer.of(flags, 0, 0, 0, 1)]);
  }
}

export class Browser {
  /** Those within reach. A new credential goes to the first. */
  authenticators: [Authenticator, ...Authenticator[]];
  origin = ORIGIN;
  hasAutofill = true;
  /** Changes or adds members of the client data. */
  clientData: Record<string, unknown> = {};
  /** The name of the `DOMException` that every request fails with. */
  failure: string | undefined;
  readonly requests: (CredentialCreationOptions | CredentialRequestOptions)[] = [];

  constructor(readonly authenticator = new Authenticator()) {
    this.authenticators = [authenticator];
  }

  install(define: (name: string, value: unknown) => unknown): this {
    const browser = this;
    define("navigator", { credentials: { create: this.create.bind(this), get: this.get.bind(this) } });
    define("PublicKeyCredential", { isConditionalMediationAvailable: async () => this.hasAutofill });
    define("location", {
      get origin() {
        return browser.origin;
      },
      get hostname() {
        return new URL(browser.origin).hostname;
      },
    });
    return this;
  }

  private async create(options: CredentialCreationOptions & { publicKey: PublicKeyCredentialCreationOptions }) {
    const { rp, user, challenge, excludeCredentials = [], pubKeyCredParams, attestation } = options.publicKey;
    const rpId = this.admit(options, rp.id);
    const [device] = this.authenticators;
    if (!pubKeyCredParams.some(({ alg }) => alg === -7)) throw new DOMException("", "NotSupportedError");
    if (device.credentials.some((it) => isListed(it, excludeCredentials)))
      throw new DOMException("", "InvalidStateError");

    const { privateKey, publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
    const stored = { id: randomBytes(20), rpId, userHandle: toBuffer(user.id), privateKey };
    const replaced = device.credentials.findIndex((it) => it.rpId === rpId && it.userHandle.equals(stored.userHandle));
    device.credentials.splice(Math.max(replaced, 0), Number(replaced >= 0), stored);

    const point = publicKey.export({ type: "spki", format: "der" }).subarray(-64);
    const key = new Map<number, unknown>([
      [1, 2],
      [3, -7],
      [-1, 1],
      [-2, point.subarray(0, 32)],
      [-3, point.subarray(32)],
    ]);
    const authData = Buffer.concat([
      device.header(rpId, true),
      device.aaguid,
      Buffer.of(0, 20),
      stored.id,
      encode(key),
    ]);
    const clientDataJSON = this.writeClientData("webauthn.create", challenge);
    const statement =
      attestation === "direct"
        ? await device.attest(Buffer.concat([authData, sha256(clientDataJSON)]))
        : { fmt: "none", attStmt: {} };
    const response = { clientDataJSON, attestationObject: encode({ ...statement, authData }) };
    return toCredential(stored, response, { supported: device.hasLargeBlob });
  }

  private async get(options: CredentialRequestOptions & { publicKey: PublicKeyCredentialRequestOptions }) {
    const { challenge, allowCredentials = [], extensions } = options.publicKey;
    const rpId = this.admit(options, options.publicKey.rpId);
    const fits = (it: Stored) => it.rpId === rpId && (allowCredentials.length === 0 || isListed(it, allowCredentials));
    const device = this.authenticators.find(({ credentials }) => credentials.some(fits));
    const stored = device?.credentials.find(fits);
    if (!device || !stored) throw new DOMException("", "NotAllowedError");

    const { read, write } = extensions?.largeBlob ?? {};
    if (write && allowCredentials.length !== 1) throw new DOMException("", "NotSupportedError");
    if (write && device.hasLargeBlob) stored.blob = toBuffer(write);
    const largeBlob = write
      ? { written: device.hasLargeBlob }
      : read && stored.blob
        ? { blob: toArrayBuffer(stored.blob) }
        : {};

    const authenticatorData = device.header(rpId, false);
    const clientDataJSON = this.writeClientData("webauthn.get", challenge);
    const signed = Buffer.concat([authenticatorData, sha256(clientDataJSON)]);
    const signature = sign("sha256", signed, device.impostor ?? stored.privateKey);
    return toCredential(
      stored,
      { authenticatorData, clientDataJSON, signature, userHandle: stored.userHandle },
      largeBlob,
    );
  }

  private admit(options: CredentialCreationOptions | CredentialRequestOptions, asked: string | undefined): string {
    const { hostname } = new URL(this.origin);
    const rpId = asked ?? hostname;
    this.requests.push(options);
    options.signal?.throwIfAborted();
    if (!`.${hostname}`.endsWith(`.${rpId}`)) throw new DOMException("", "SecurityError");
    if (this.failure) throw new DOMException("", this.failure);
    return rpId;
  }

  private writeClientData(type: string, challenge: BufferSource) {
    const members = {
      type,
      challenge: toBuffer(challenge).toString("base64url"),
      origin: this.origin,
      crossOrigin: false,
    };
    return Buffer.from(JSON.stringify({ ...members, ...this.clientData }));
  }
}

function isListed(stored: Stored, list: PublicKeyCredentialDescriptor[]) {
  return list.some(({ id }) => stored.id.equals(toBuffer(id)));
}

function toCredential({ id }: Stored, response: Record<string, Uint8Array>, largeBlob: object) {
  return {
    id: id.toString("base64url"),
    type: "public-key",
    response: Object.fromEntries(Object.entries(response).map(([name, bytes]) => [name, toArrayBuffer(bytes)])),
    getClientExtensionResults: () => ({ largeBlob }),
  };
}
