import { encodeFunctionData, parseEther } from "viem";
import { entryPoint08Address } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { expect, test } from "vitest";
import { runStile } from "../../dev/processes.js";
import {
  AccountNotDeployedError,
  authProviderAbi,
  createPasskey,
  getAuthenticationInfo,
  InvalidArgumentError,
  isAuthenticatorPublished,
  NoAuthenticatorsError,
  NotApprovedError,
  OperationsOnlyError,
  prepareAuthenticatorPublication,
  prepareAuthenticatorRemoval,
  toAuthenticationInfo,
  toEcdsaApprover,
  toPasskeyValidatorApprover,
  toRemoteAccount,
  UnsafeUrlError,
  withApprovers,
} from "../src/index.js";
import { newAddress, newEcdsa, newHookKey, newPasskey } from "./support/keys.js";
import { newProvider } from "./support/provider.js";
import { listen, newAuthenticator, openDapp, perform, publish, soloAccount, startTestRelay } from "./support/remote.js";
import { newRustAuthenticator, onChain } from "./support/rust.js";
import { serve, serveDown } from "./support/stranger.js";
import { balanceOf, bundler, client, deployedAccount, deployment, expectToPay, node, submit } from "./support/world.js";

const relay = await startTestRelay();

test("a 2-of-3 account is signed by this authenticator and the Rust one, while the first relay is down", async () => {
  const rustKey = generatePrivateKey();
  const owners = [await newPasskey(), toEcdsaApprover(privateKeyToAccount(rustKey)), newEcdsa()] as const;
  const config = { firstFactors: owners.map(({ factor }) => factor), thresholds: { first: 2 } };
  const account = await deployedAccount(config, [...owners]);
  const down = (await serveDown()).url;
  const [page, absent] = [newAuthenticator(down, relay), newAuthenticator(down, relay)];
  const rust = await newRustAuthenticator(down, relay);
  await publish(account, [toAuthenticationInfo(page), rust.info, toAuthenticationInfo(absent)]);
  const { shown, failedRelays } = await listen(await withApprovers(account, [owners[0]]), page);
  await rust.listen(account.address, rustKey);
  const { remote, progress } = await openDapp(account, { origin: "shop\u202E.example" });

  const to = await expectToPay(remote);

  expect(shown).toMatchObject([{ calls: [{ to, value: 7n }], origin: "shop�.example" }]);
  expect(failedRelays).toContain(down);
  for (const authenticator of [0, 1]) {
    const steps = progress
      .filter((step) => step.authenticator === authenticator)
      .map(({ state, relay }) => [state, relay]);
    expect(steps).toEqual([
      ["failed", down],
      ["sent", relay],
      ["answered", undefined],
    ]);
  }
});

test("the Rust command, as a dApp, is answered by this authenticator", async () => {
  const [account, authenticator, to] = [await soloAccount(), newAuthenticator(relay), newAddress()];
  await perform(account, await prepareAuthenticatorPublication(account, authenticator));
  await listen(account, authenticator);

  await runStile([
    "account",
    "send",
    to,
    "0.25ether",
    "--account",
    account.address,
    "--ask-authenticators",
    ...onChain,
  ]);

  expect(await balanceOf(to)).toBe(parseEther("0.25"));
});

test("with the bundler's help, the gas is enough whichever kind of second factor answers beside the hook", async () => {
  const provider = await newProvider();
  const [owner, hook] = [newEcdsa(), newHookKey()];
  const judged = toPasskeyValidatorApprover(await createPasskey({ username: "ada" }), deployment);
  const seconds = [provider.approverFor("ada@example.com"), judged, await newPasskey(), newEcdsa()];
  const factors = { firstFactors: [owner.factor], secondFactors: seconds.map(({ factor }) => factor) };
  const config = { ...factors, entryPoint: entryPoint08Address, hooks: [hook.hook], validators: [provider.cached] };
  const account = await deployedAccount(config, [owner, hook, ...seconds]);
  const authenticator = newAuthenticator(relay);
  await publish(account, [toAuthenticationInfo(authenticator)]);
  const turns = [...seconds];
  await listen(account, authenticator, (request) => request.approve([owner, hook, ...turns.splice(0, 1)]));
  const { remote } = await openDapp(account, { bundler });

  while (turns.length > 0) await expectToPay(remote);
});

test("a schema is read from a web server, from a data: URI and from a contract", async () => {
  const [account, authenticator] = [await soloAccount(), newAuthenticator(relay)];
  const { relayURI, schema } = toAuthenticationInfo(authenticator);
  const { provider } = (await newProvider()).cached;
  await submit({
    to: provider,
    data: encodeFunctionData({ abi: authProviderAbi, functionName: "setMetadata", args: [schema] }),
  });
  const { shown } = await listen(account, authenticator);
  const uris = [
    (await serve((response) => response.end(schema))).url,
    `data:application/json;base64,${btoa(schema)}`,
    `web3://${provider}:${node.chain.id}/getMetadata`,
  ];

  for (const uri of uris) {
    await publish(account, [{ relayURI, schema: uri }]);
    await (await openDapp(account)).sign();
  }

  expect(shown).toHaveLength(uris.length);
});

test("a refusal reaches the dApp with its reason, and cannot be taken back", async () => {
  const [account, authenticator] = [await soloAccount(), newAuthenticator(relay)];
  await publish(account, [toAuthenticationInfo(authenticator)]);
  let declined: Promise<void> | undefined;
  const { shown } = await listen(account, authenticator, (request) => {
    declined = request.decline("Not today.");
  });

  const refusal = new NotApprovedError([{ authenticator: 0, state: "declined", reason: "Not today." }]);
  await expect((await openDapp(account)).sign()).rejects.toThrow(refusal);

  await declined;
  await expect(shown[0]?.approve()).rejects.toThrow(new InvalidArgumentError("This request has been answered."));
});

test("an authenticator with an access token hears only from dApps that know it", async () => {
  const [account, authenticator] = [await soloAccount(), { ...newAuthenticator(relay), accessToken: "sesame" }];
  await publish(account, [toAuthenticationInfo(authenticator)]);
  const { shown } = await listen(account, authenticator);
  const sign = async (accessToken?: string | string[]) => (await openDapp(account, { accessToken })).sign();

  await expect(sign()).rejects.toThrow("Authenticator 0 failed: The request is invalid: accessToken is missing.");
  await expect(sign("guess")).rejects.toThrow("Authenticator 0 failed: The service refused:");
  expect(shown).toHaveLength(0);
  await sign(["sesame"]);
  expect(shown).toHaveLength(1);
});

test("publishing adds or updates one entry, and removing takes only that one away", async () => {
  const [account, other, own] = [await soloAccount(), newAuthenticator(relay), newAuthenticator(relay)];
  const moved = { ...own, relays: ["https://relay.example"] };
  for (const it of [other, own, moved]) await perform(account, await prepareAuthenticatorPublication(account, it));

  expect(await getAuthenticationInfo(account)).toEqual([other, moved].map(toAuthenticationInfo));
  expect([await isAuthenticatorPublished(account, own), await isAuthenticatorPublished(account, moved)]).toEqual([
    false,
    true,
  ]);

  await perform(account, await prepareAuthenticatorRemoval(account, toAuthenticationInfo(moved)));
  expect(await getAuthenticationInfo(account)).toEqual([toAuthenticationInfo(other)]);
  const unlisted = new InvalidArgumentError("The account does not list this authenticator.");
  await expect(prepareAuthenticatorRemoval(account, toAuthenticationInfo(own))).rejects.toThrow(unlisted);
  const unsafe = newAuthenticator("ftp://relay.example");
  await expect(prepareAuthenticatorPublication(account, unsafe)).rejects.toThrow(new UnsafeUrlError("notHttps"));
  await expect(listen(account, unsafe)).rejects.toThrow(new UnsafeUrlError("notHttps"));
});

test("a remote account must be deployed and have an authenticator, and signs no messages", async () => {
  const [account, address] = [await soloAccount(), newAddress()];
  await expect(toRemoteAccount({ client, address })).rejects.toThrow(new AccountNotDeployedError(address));
  await expect(openDapp(account)).rejects.toThrow(new NoAuthenticatorsError(account.address));

  await publish(account, [toAuthenticationInfo(newAuthenticator(relay))]);
  const refusal = new OperationsOnlyError("An account that is reached through its relays");
  await expect((await openDapp(account)).remote.signMessage({ message: "hello" })).rejects.toThrow(refusal);
});
