// What a dApp makes of bad schemas, bad relays and lying authenticators.

import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { PATIENCE } from "../../dev/chain.js";
import {
  type Approver,
  type AuthenticationInfo,
  NotApprovedError,
  toAuthenticationInfo,
  withApprovers,
} from "../src/index.js";
import { readPublicJwk, seal, unseal } from "../src/remote/jwe.js";
import { newAddress, newEcdsa, newHookKey } from "./support/keys.js";
import { newProvider } from "./support/provider.js";
import { listen, newAuthenticator, openDapp, publish, soloAccount, startTestRelay } from "./support/remote.js";
import { pourForever, reply, serve, serveSilence } from "./support/stranger.js";
import { deployedAccount, node } from "./support/world.js";

const relay = await startTestRelay();
const account = await soloAccount();

/** Why each of these authenticators brought no signature. */
async function reasonsFor(list: AuthenticationInfo[], options = {}) {
  await publish(account, list);
  const error = await (await openDapp(account, options)).sign().catch((thrown: unknown) => thrown);
  return error instanceof NotApprovedError ? error.outcomes.map(({ reason }) => reason) : error;
}

/** A relay that takes any request, and gives `answer` for it. */
function serveAnswer(answer: Parameters<typeof serve>[0], onRequest?: (body: string) => void) {
  return serve(async (response, request) => {
    if (request.method !== "POST") return answer(response, request);
    onRequest?.(await text(request));
    reply(response, { id: "1", expiresAt: 1 }, 202);
  });
}

/** An authenticator that is its own relay, and gives `answer` to everything. */
async function serveLiar(answer: object) {
  const { key } = newAuthenticator();
  let sent = "";
  const { url } = await serveAnswer(
    async (response) => {
      const replyKey = readPublicJwk((await unseal(JSON.parse(sent).encryptedData, key))?.replyKey);
      reply(response, { encryptedData: replyKey && (await seal(answer, replyKey)) });
    },
    (body) => {
      sent = body;
    },
  );
  return toAuthenticationInfo({ key, relays: [url] });
}

test("each bad schema is refused with its reason, and nothing is sent", async () => {
  const mailbox = await serveSilence();
  const schemas = {
    '{"properties":{"origin":{"pattern":"(a+)+$"}}}': '"pattern" is not supported there',
    '{"$ref":"#"}': '"$ref" is not supported there',
    '{"required":["password"]}': "password is missing",
    [(await serve((response) => response.end("[".repeat(16_000)))).url]: "it is not a JSON object in UTF-8",
    [(await serve(pourForever)).url]: "it has over 16384 bytes",
    "file:///schema.json": "it does not use https",
    [`web3://${newAddress()}:${node.chain.id}/schema`]: "its contract returns no file",
  };

  const reasons = await reasonsFor(Object.keys(schemas).map((schema) => ({ relayURI: [mailbox.url], schema })));

  expect(reasons).toEqual(Object.values(schemas).map((fault) => expect.stringContaining(`: ${fault}.`)));
  expect(mailbox.seen.connections).toBe(0);
});

test("relays that stall, or never deliver, end at the timeout and are not asked in a tight loop", async () => {
  const [silent, eager] = [await serveSilence(), await serveAnswer((response) => response.writeHead(204).end())];
  const list = [silent, eager].map(({ url }) => toAuthenticationInfo(newAuthenticator(url)));

  const reasons = await reasonsFor([...list, { relayURI: [], schema: silent.url }], { timeout: 1500 });

  expect(reasons).toEqual(Array(3).fill("It did not answer in time."));
  expect(eager.seen.requests).toBeLessThanOrEqual(3);
});

test("a relay that has taken a request is forgiven four failed polls, and not five", async () => {
  const busy = { error: { code: "unavailable", message: "Later." } };
  const failing = async (times: number) => {
    let polls = 0;
    const { url } = await serveAnswer((response) => {
      if (++polls > times) return reply(response, { declined: "Back again." });
      return polls % 2 ? reply(response, busy, 503) : response.destroy();
    });
    return { relayURI: [url], schema: "{}" };
  };

  expect(await reasonsFor([await failing(4), await failing(5)])).toEqual([
    "Back again.",
    "The service refused: Later.",
  ]);
});

test("a dApp can stop waiting", async () => {
  const [controller, reason] = [new AbortController(), new Error("Enough.")];
  const { url } = await serveAnswer(() => controller.abort(reason));

  expect(await reasonsFor([toAuthenticationInfo(newAuthenticator(url))], { signal: controller.signal })).toBe(reason);
});

test("an authenticator needs a relay, and only its first eight are tried", async () => {
  const failing = await serve((response) => response.writeHead(500).end());

  const reasons = await reasonsFor([[], Array(12).fill(failing.url)].map((relayURI) => ({ relayURI, schema: "{}" })));

  expect(reasons).toEqual(["It names no relay.", `The service at ${failing.url} answered with status 500.`]);
  expect(failing.seen.requests).toBe(8);
});

test("the next relay is tried after one that forges, floods or misdirects, and none sees what is encrypted", async () => {
  let overheard = "";
  const forger = await serveAnswer(
    (response) => reply(response, { declined: "Forged." }),
    (body) => {
      overheard = body;
    },
  );
  const misdirecting = await serve((response) => reply(response, { id: "../../admin" }, 202));
  const honest = newAuthenticator(relay);
  const { relayURI, schema } = toAuthenticationInfo(honest);
  const hostile = [forger, await serveAnswer(pourForever), misdirecting].map(({ url }) => url);
  await publish(account, [{ relayURI: [...hostile, ...relayURI], schema }]);
  await listen(account, honest);
  const { sign, progress } = await openDapp(account, { origin: "shop.example", relayPatience: PATIENCE });

  await sign();

  expect(progress.filter(({ state }) => state === "failed").map(({ reason }) => reason)).toEqual(
    ["it is not encrypted to the reply key", "it has over 262144 bytes", 'its "id" is missing or malformed'].map(
      (fault) => `The service's answer is unusable: ${fault}.`,
    ),
  );
  expect(Object.keys(JSON.parse(overheard))).toEqual(["entrypoint", "chainId", "encryptedData"]);
});

test("a relay that keeps a request does not stop it, and copies through several relays are shown once", async () => {
  const authenticator = newAuthenticator(relay);
  const { relayURI, schema } = toAuthenticationInfo(authenticator);
  const keeper = await serveAnswer(() => undefined);
  await publish(account, [{ relayURI: [keeper.url, ...relayURI, ...relayURI], schema }]);
  const { shown } = await listen(account, authenticator, () => undefined);
  const { sign, progress } = await openDapp(account, { relayPatience: 20 });
  const patience = { timeout: PATIENCE };

  const signing = sign();
  await expect.poll(() => progress.filter(({ state }) => state === "sent"), patience).toHaveLength(3);
  // A mailbox is read in order, so once a later request is shown, both copies have been read.
  await publish(account, [{ relayURI, schema }]);
  const later = (await openDapp(account)).sign({ nonce: 1n });
  await expect.poll(() => shown.at(-1)?.userOperation.nonce, patience).toBe(1n);

  expect(shown).toHaveLength(2);
  await Promise.all([...shown.map((request) => request.approve()), signing, later]);
});

describe("a lying authenticator", () => {
  const junk = (tag: number, id: number, body: string) => `0x0${tag}0${id}${body}`;
  const SIGNATURE = "11".repeat(64);

  test("is told apart by what is wrong with its answer", async () => {
    const proof = { seat: "factor", id: 0, proof: junk(2, 0, SIGNATURE) };
    const answers = [
      { proofs: [{ ...proof, proof: "0x0200" }] },
      { proofs: [{ ...proof, id: 1 }] },
      { proofs: Array(37).fill(proof) },
      { declined: "No.\u001B[2J" },
    ];

    expect(await reasonsFor(await Promise.all(answers.map(serveLiar)))).toEqual([
      "The account refuses its proofs (MalformedSignature).",
      "The account refuses its proofs (no proof for factor 1).",
      "The service's answer is unusable: it is neither a refusal nor up to 36 proofs.",
      "No.�[2J",
    ]);
  });

  test("does not stop the honest ones by claiming every seat, or with a voucher that has expired", async () => {
    const provider = await newProvider({ isDefault: true });
    const stale = provider.approverFor("ada@example.com", { lifetime: -60 });
    const [one, other, hook] = [newEcdsa(), newEcdsa(), newHookKey()];
    const config = {
      firstFactors: [stale, one, other].map(({ factor }) => factor),
      thresholds: { first: 2 },
      hooks: [hook.hook],
    };
    const shared = await deployedAccount(config, [one, other, hook]);
    const proofs = [1, 2].map((id) => ({ seat: "factor", id, proof: junk(2, id, SIGNATURE) }));
    const liar = await serveLiar({
      proofs: [...proofs, { seat: "hook", id: 0, proof: junk(5, 0, `41${SIGNATURE}1b`) }],
    });
    const devices = [[stale], [one, hook], [other]].map((approvers: Approver[]) => ({
      approvers,
      ...newAuthenticator(relay),
    }));
    await publish(shared, [liar, ...devices.map(toAuthenticationInfo)]);
    const { sign, progress } = await openDapp(shared);
    for (const [index, device] of devices.entries()) {
      await listen(await withApprovers(shared, device.approvers), device, async (request) => {
        const answered = () => progress.filter(({ state }) => state === "answered");
        await expect.poll(answered, { timeout: PATIENCE }).toHaveLength(index + 1);
        await request.approve();
      });
    }

    const signature = await sign();

    expect(signature).toMatch(/^0x0201\w{128}0202\w{128}050041\w{130}$/);
    expect(progress.filter(({ state }) => state === "answered").map(({ reason }) => reason)).toEqual([
      expect.stringMatching(/^The account refuses its proofs/),
      undefined,
      "The account refuses its proofs (OutsideWindow).",
      undefined,
    ]);
  });
});
