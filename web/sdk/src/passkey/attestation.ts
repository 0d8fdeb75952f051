// The `packed` attestation format: WebAuthn Level 3, section 8.2. Revocation is not checked.

import { BasicConstraintsExtension, X509Certificate } from "@peculiar/x509";
import type { Hex } from "viem";
import { bufferToHex, hexToBuffer } from "../bytes.js";
import { AttestationRefusedError } from "../errors.js";
import { fromDer, signedBytes } from "./assertion.js";
import { asBytes, ES256, type readAttestationObject } from "./attestation-object.js";
import type { AuthenticatorModel } from "./registration.js";

type AttestationObject = ReturnType<typeof readAttestationObject>;

const AAGUID_EXTENSION = "1.3.6.1.4.1.45724.1.1.4";
/** DER: an octet string of 16 bytes. */
const AAGUID_PREFIX = "0x0410";

/** Fails unless a certificate under the roots of one of `models` vouches for this registration. */
export async function verifyAttestation(
  object: AttestationObject,
  clientDataJSON: Hex,
  models: readonly AuthenticatorModel[],
) {
  const { format, statement, authenticatorData, registration } = object;
  const model = models.find(({ aaguid }) => aaguid.toLowerCase() === registration.aaguid);
  if (!model) throw new AttestationRefusedError(`model ${registration.aaguid} is not listed`);
  if (format !== "packed") throw new AttestationRefusedError(`its attestation format is "${format}", not "packed"`);
  const roots = model.rootCertificates.map((pem) => new X509Certificate(pem));
  try {
    const { signature, leaf, intermediates } = readStatement(statement);
    const key = await leaf.publicKey.export({ name: "ECDSA", namedCurve: "P-256" }, ["verify"], crypto);
    const signed = hexToBuffer(signedBytes({ authenticatorData, clientDataJSON }));
    ensure(
      await crypto.subtle.verify({ name: "ECDSA", hash: "SHA-256" }, key, signature, signed),
      "its signature is wrong",
    );

    const certified = leaf.getExtension(AAGUID_EXTENSION)?.value;
    const claimed = AAGUID_PREFIX + registration.aaguid.replaceAll("-", "");
    ensure(!certified || bufferToHex(certified) === claimed, "its certificate is for another model");
    ensure(!constraintsOf(leaf)?.ca, "its certificate is an authority's");
    ensure(await leadsToRoot(leaf, intermediates, roots), "its certificate does not lead to a listed root");
  } catch (error) {
    throw error instanceof AttestationRefusedError
      ? error
      : new AttestationRefusedError("its statement is malformed", error);
  }
}

function readStatement(statement: unknown) {
  ensure(statement instanceof Map, "its statement is malformed");
  const certificates: unknown[] = statement.get("x5c") ?? [];
  const [leaf, ...intermediates] = certificates.map((der) => new X509Certificate(asBytes(der)));
  ensure(leaf, "it has no certificate");
  ensure(statement.get("alg") === ES256, "its attestation is not signed with ES256");
  return { signature: hexToBuffer(fromDer(asBytes(statement.get("sig")))), leaf, intermediates };
}

async function leadsToRoot(leaf: X509Certificate, intermediates: X509Certificate[], roots: X509Certificate[]) {
  // `verify` checks the certificate's dates too.
  const isIssued = async (certificate: X509Certificate, issuer: X509Certificate) =>
    certificate.issuer === issuer.subject && certificate.verify({ publicKey: issuer.publicKey }, crypto);

  for (const [depth, certificate] of [leaf, ...intermediates].entries()) {
    for (const root of roots) if (await isIssued(certificate, root)) return true;
    const issuer = intermediates[depth];
    const constraints = issuer && constraintsOf(issuer);
    const mayIssue = constraints?.ca && depth <= (constraints.pathLength ?? depth);
    if (!issuer || !mayIssue || !(await isIssued(certificate, issuer))) break;
  }
  return false;
}

function constraintsOf(certificate: X509Certificate) {
  return certificate.getExtension(BasicConstraintsExtension);
}

function ensure(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new AttestationRefusedError(fault);
}
