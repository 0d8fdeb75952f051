import { KeyObject, sign, type webcrypto } from "node:crypto";
import { BasicConstraintsExtension, Extension, type X509Certificate, X509CertificateGenerator } from "@peculiar/x509";
import { expect, test } from "vitest";
import { AttestationRefusedError, createPasskey } from "../src/index.js";
import type { Attester } from "./support/authenticator.js";
import { openBrowser } from "./support/keys.js";

const AAGUID = "01020304-0506-0708-090a-0b0c0d0e0f10";
const aaguid = Buffer.from(AAGUID.replaceAll("-", ""), "hex");
const authority = (pathLength?: number) => [new BasicConstraintsExtension(true, pathLength)];
const certifying = (model: Buffer) => [new Extension("1.3.6.1.4.1.45724.1.1.4", false, Uint8Array.of(4, 16, ...model))];

type Holder = { certificate: X509Certificate; keys: CryptoKeyPair };

async function issue(
  name: string,
  issuer: Holder | undefined,
  extensions: Extension[],
  notAfter = new Date("2999-01-01"),
): Promise<Holder> {
  const algorithm = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };
  const keys = await crypto.subtle.generateKey(algorithm, true, ["sign", "verify"]);
  const subject = `CN=${name}`;
  const certificate = await X509CertificateGenerator.create(
    {
      subject,
      issuer: issuer?.certificate.subject ?? subject,
      publicKey: keys.publicKey,
      signingKey: (issuer?.keys ?? keys).privateKey,
      signingAlgorithm: algorithm,
      notBefore: new Date("2000-01-01"),
      notAfter,
      extensions,
    },
    crypto,
  );
  return { certificate, keys };
}

function packed(chain: Holder[], signer: Holder, alg = -7): Attester {
  const x5c = chain.map(({ certificate }) => new Uint8Array(certificate.rawData));
  const key = KeyObject.from(signer.keys.privateKey as webcrypto.CryptoKey);
  return async (signed) => ({
    fmt: "packed",
    attStmt: { alg, sig: sign("sha256", signed, key), ...(x5c.length > 0 && { x5c }) },
  });
}

const root = await issue("Root", undefined, authority());
const middle = await issue("Middle", root, authority(0));
const leaf = await issue("Key", middle, certifying(aaguid));

function register(attest: Attester, claimed = aaguid) {
  Object.assign(openBrowser().authenticator, { aaguid: claimed, attest });
  return createPasskey({
    username: "ada",
    requireModels: [{ aaguid: AAGUID, rootCertificates: [root.certificate.toString("pem")] }],
  });
}

const refusal = (fault: string) => new AttestationRefusedError(fault).message;
const UNTRUSTED = refusal("its certificate does not lead to a listed root");
const registerChain = (first: Holder, ...rest: Holder[]) => register(packed([first, ...rest], first));

test("a listed model is accepted, directly under its root or through an intermediate", async () => {
  await expect(registerChain(leaf, middle)).resolves.toHaveProperty("publicKey");
  await expect(registerChain(await issue("Key", root, []))).resolves.toHaveProperty("publicKey");
});

test("a model that is not listed, or not the certified one, is refused", async () => {
  const zero = "00000000-0000-0000-0000-000000000000";

  await expect(register(packed([leaf, middle], leaf), Buffer.alloc(16))).rejects.toThrow(
    refusal(`model ${zero} is not listed`),
  );
  await expect(registerChain(await issue("Key", root, certifying(Buffer.alloc(16))))).rejects.toThrow(
    refusal("its certificate is for another model"),
  );
});

test("a statement that proves nothing is refused", async () => {
  const cases: [Attester, string][] = [
    [async () => ({ fmt: "none", attStmt: {} }), 'its attestation format is "none", not "packed"'],
    [async () => ({ fmt: "packed", attStmt: { x5c: [Uint8Array.of(1)] } }), "its statement is malformed"],
    [packed([], leaf), "it has no certificate"],
    [packed([leaf, middle], leaf, -257), "its attestation is not signed with ES256"],
    [packed([leaf, middle], middle), "its signature is wrong"],
    [packed([middle], middle), "its certificate is an authority's"],
  ];

  for (const [attest, fault] of cases) await expect(register(attest)).rejects.toThrow(`accepted model: ${fault}.`);
});

test("a chain that is forged, broken, expired or too long is refused", async () => {
  const fakeRoot = await issue("Root", undefined, authority());
  const fakeMiddle = await issue("Middle", fakeRoot, authority());
  const deeper = await issue("Deeper", middle, authority());

  await expect(registerChain(await issue("Key", fakeRoot, []), fakeRoot)).rejects.toThrow(UNTRUSTED);
  await expect(registerChain(await issue("Key", fakeMiddle, []), middle)).rejects.toThrow(UNTRUSTED);
  await expect(registerChain(leaf)).rejects.toThrow(UNTRUSTED);
  await expect(registerChain(await issue("Key", root, [], new Date("2001-01-01")))).rejects.toThrow(UNTRUSTED);
  await expect(registerChain(await issue("Below a key", leaf, []), leaf, middle)).rejects.toThrow(UNTRUSTED);
  await expect(registerChain(await issue("Key", deeper, []), deeper, middle)).rejects.toThrow(UNTRUSTED);
});
