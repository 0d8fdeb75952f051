import { describe, expect, test } from "vitest";
import { nestMessage } from "../src/erc7739.js";
import {
  type AskCredentials,
  CodeExpiredError,
  CodeLockedError,
  type Enrolment,
  enrolIdentity,
  InvalidArgumentError,
  InvalidServiceResponseError,
  NoCodeServiceError,
  RateLimitedError,
  ServiceRefusedError,
  signInWithCode,
  signVoucher,
  toCodeApprover,
  toCodeService,
  WrongCredentialsError,
} from "../src/index.js";
import { newEmail, startCodes, wrongCode } from "./support/codes.js";
import { newAddress, newEcdsa, newSigner } from "./support/keys.js";
import { serveForger } from "./support/stranger.js";
import { client, node } from "./support/world.js";

const { service, readCode, ask, enrol } = await startCodes({
  flags: ["--per-identity", "4", "--per-caller", "1000", "--first-lock", "1h"],
});
const request = nestMessage({ address: newAddress(), chainId: node.chain.id }, "hello");
const HASH = `0x${"11".repeat(32)}`;

function approve(enrolment: Enrolment, asking: AskCredentials, at = service) {
  const approver = toCodeApprover(at, { enrolment, ask: asking });
  return approver.prove(request, approver.factor);
}

const failureOf = (attempt: Promise<unknown>) => attempt.catch((error: unknown) => error);
const neverAsked: AskCredentials = () => expect.unreachable();

test("five wrong codes end the challenge, and lock the factor", async () => {
  const enrolment = await enrol();
  let code: string | undefined;
  const guess: AskCredentials = async ({ identity }) => {
    code ??= await readCode(identity);
    return wrongCode(code);
  };

  const wrong = await failureOf(approve(enrolment, guess));
  const locked = await failureOf(approve(enrolment, neverAsked));

  expect(wrong).toBeInstanceOf(WrongCredentialsError);
  expect(wrong).toMatchObject({
    triesLeft: 0,
    shortMessage: "The code or the signature was wrong too many times. Try again in 60 minutes.",
  });
  expect(locked).toBeInstanceOf(CodeLockedError);
  expect(locked).toMatchObject({ status: 429, code: "locked", retryAfter: expect.any(Number) });
});

test("a cancelled prompt fails with the caller's own error, and too many mails are refused", async () => {
  const cancelled = new Error("Cancelled.");
  const claim = { idType: "email", identity: newEmail(), ask: () => Promise.reject(cancelled) } as const;
  await expect(enrolIdentity(service, claim)).rejects.toBe(cancelled);

  // One caller has a quarter of an identity's budget.
  const limited = await failureOf(enrolIdentity(service, claim));

  expect(limited).toBeInstanceOf(RateLimitedError);
  expect(limited).toMatchObject({ status: 429, retryAfter: expect.any(Number) });
});

test("a code for a challenge that the service no longer has is reported as expired", async () => {
  const { url } = await serveForger(service.url, (_, answer) =>
    "requestId" in answer ? { ...answer, requestId: String(answer.requestId).replace(/[\da-f]/g, "0") } : answer,
  );
  await expect(approve(await enrol(), ask, { ...service, url })).rejects.toThrow(CodeExpiredError);
});

test("a long line of the service's words reaches the user whole", async () => {
  const text = `${"a".repeat(20_000)} and the end`;
  const long = nestMessage({ address: request.account, chainId: request.chainId }, text);
  const show: AskCredentials = ({ description }) => Promise.reject(description.at(-1));
  const approver = toCodeApprover(service, { enrolment: await enrol(), ask: show });

  await expect(approver.prove(long, approver.factor)).rejects.toBe(`sign the message "${text}"`);
});

test("any other refusal keeps the service's code", async () => {
  const identity = "ada@example.com\r\nBcc: eve@example.com";
  const refused = await failureOf(enrolIdentity(service, { idType: "email", identity, ask: neverAsked }));

  expect(refused).toBeInstanceOf(ServiceRefusedError);
  expect(refused).toMatchObject({ status: 400, code: "invalid_identity" });
});

test("a service needs a URL or a provider that names one, and a sign-in needs a factor of that provider", async () => {
  await expect(toCodeService({ client })).rejects.toThrow(
    new InvalidArgumentError("A code service is found by its provider or by its URL."),
  );
  for (const provider of [service.provider, newAddress()]) {
    await expect(toCodeService({ client, provider })).rejects.toThrow(new NoCodeServiceError(provider));
  }
  const foreign = toCodeApprover({ ...service, provider: newAddress() }, { enrolment: await enrol(), ask });
  for (const { factor } of [newEcdsa(), foreign]) {
    const signIn = signInWithCode(service, { idType: "email", identity: newEmail(), factor, ask: neverAsked });
    await expect(signIn).rejects.toThrow(
      new InvalidArgumentError(`The factor is not one of provider ${service.provider}.`),
    );
  }
});

describe("a service that lies is caught", () => {
  /** The service, with `lie` written over its answers on one route. */
  async function lying(route: string, lie: object) {
    const { url } = await serveForger(service.url, (path, answer) =>
      path === `/v1/${route}` ? { ...answer, ...lie } : answer,
    );
    return { ...service, url };
  }
  const expectLie = (attempt: Promise<unknown>, fault: string) =>
    expect(attempt).rejects.toThrow(new InvalidServiceResponseError(fault));

  test("about its chain, its provider or its validators", async () => {
    const stranger = newAddress();
    await expectLie(toCodeService(await lying("provider", { chainId: 1 })), `it is not for chain ${service.chainId}`);
    await expectLie(
      toCodeService(await lying("provider", { provider: stranger })),
      `it is for provider ${stranger}, not ${service.provider}`,
    );

    const boastful = await lying("provider", { validators: [stranger], defaultValidator: stranger });
    expect(await toCodeService(boastful)).toMatchObject({ validators: [], defaultValidator: service.defaultValidator });
    const approver = toCodeApprover(boastful, { enrolment: await enrol(), ask: neverAsked });
    await expectLie(
      Promise.resolve(approver.chooseValidator?.(async () => true)),
      "the provider counts none of its validators",
    );
  });

  test("about the hash, before the user is asked and after", async () => {
    const fault = `it is not for the hash ${request.hash}`;
    await expectLie(approve(await enrol(), neverAsked, await lying("approvals", { hash: HASH })), fault);
    await expectLie(approve(await enrol(), ask, await lying("answers", { hash: HASH })), fault);
  });

  test("about who signed, and whether the provider counts that key", async () => {
    const [stranger, enrolment] = [newSigner(), await enrol()];
    const voucher = { ...request, provider: service.provider, name: enrolment.name, expiry: 1n };
    const forged = { expiry: 1, signature: (await signVoucher(stranger, voucher)).signature };

    await expectLie(
      approve(enrolment, ask, await lying("answers", forged)),
      `its voucher is not signed by ${service.validators[0]}`,
    );
    const owned = await lying("answers", { ...forged, validator: stranger.address });
    await expectLie(approve(enrolment, ask, owned), `${stranger.address} is not a validator of the provider`);
  });

  test("about the salt", async () => {
    const enrolling = enrolIdentity(await lying("answers", { salt: HASH }), {
      idType: "email",
      identity: newEmail(),
      ask,
    });
    await expectLie(enrolling, "its identity and salt do not give the factor's name");
  });

  test.each([
    ["key", "message", "Sign in to bank.example"],
    ["totp", "otpauthUri", "https://phish.example"],
    ["totp", "authType", "signature"],
  ] as const)("when it gives a %s enrolment the %s %s", async (idType, member, value) => {
    const claim = { idType, identity: newEmail(), key: idType === "key" ? newAddress() : undefined, ask: neverAsked };
    await expectLie(
      enrolIdentity(await lying("enrolments", { [member]: value }), claim),
      `its "${member}" is missing or malformed`,
    );
  });

  test("when it always has tries left", async () => {
    const error = { code: "wrong_credentials", message: "Wrong.", triesLeft: 4 };
    let asked = 0;
    const guess = async () => `${asked++}`;
    const enrolling = enrolIdentity(await lying("answers", { error }), {
      idType: "email",
      identity: newEmail(),
      ask: guess,
    });

    await expect(enrolling).rejects.toThrow(WrongCredentialsError);
    expect(asked).toBe(10);
  });
});
