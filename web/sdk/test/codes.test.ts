import { encodeFunctionData, getAddress, zeroAddress } from "viem";
import { entryPoint08Address } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { expect, test } from "vitest";
import { PATIENCE } from "../../dev/chain.js";
import { totpCode } from "../../dev/totp.js";
import {
  type AskCredentials,
  authProviderAbi,
  enrolIdentity,
  getPendingRecovery,
  hashIdentity,
  prepareDeployment,
  prepareValidatorCaching,
  Role,
  replaceSecret,
  signBatch,
  signFreeze,
  signInWithCode,
  signRecoveryProposal,
  signRecoveryVeto,
  signUnfreeze,
  stileAccountAbi,
  toCodeApprover,
  toCodeService,
  withApprovers,
} from "../src/index.js";
import { accountAt, newEmail, startCodes, wrongCode } from "./support/codes.js";
import { newAddress, newEcdsa, newSigner } from "./support/keys.js";
import { serveDown } from "./support/stranger.js";
import { balanceOf, client, DAY, expectToPay, fromNow, node, submit } from "./support/world.js";

const { service, readCode, prompts, ask, enrol, newApprover } = await startCodes();
const spareKey = generatePrivateKey();
const rotating = await startCodes({ validatorKeys: [generatePrivateKey(), spareKey] });

test("a mailed code moves funds, and its prompt says where to", async () => {
  const account = await accountAt(service, await newApprover());

  const to = await expectToPay(account);

  expect(prompts.at(-1)).toMatchObject({ purpose: "approval", authType: "otp", secret: "current" });
  expect(prompts.at(-1)?.description.join("\n")).toContain(to);
});

test("an authenticator app's code moves funds", async () => {
  let secret = "";
  const enrolment = await enrolIdentity(service, {
    idType: "totp",
    identity: newEmail(),
    async ask({ otpauthUri = "" }) {
      secret = otpauthUri;
      return totpCode(secret).replace(/.../, "$& ");
    },
  });
  const approver = toCodeApprover(service, { enrolment, ask: async () => totpCode(secret, 1) });

  await expectToPay(await accountAt(service, approver, { entryPoint: entryPoint08Address }));
});

test("the service gets the SDK's hash from every kind of subject", async () => {
  const [email, guardian, heir] = [await newApprover(), newEcdsa(), await newApprover()];
  const recovery = { guardians: [guardian.factor], thresholds: { guardians: 1 }, recovery: { byGuardians: DAY } };
  const account = await accountAt(service, email, recovery);
  await submit(await prepareDeployment(account));
  const [{ address }, deadline, to] = [account, await fromNow(DAY), newAddress()];

  for (const message of ["für Ada", "", { raw: Uint8Array.of(0, 255) }]) {
    expect(await node.verifyMessage({ address, message, signature: await account.signMessage({ message }) })).toBe(
      true,
    );
  }
  const typedData = {
    domain: { name: "Market", chainId: BigInt(node.chain.id), verifyingContract: to },
    types: {
      Order: [
        { name: "assets", type: "Asset[]" },
        { name: "note", type: "string" },
      ],
      Asset: [
        { name: "amount", type: "uint256" },
        { name: "offset", type: "int64" },
        { name: "data", type: "bytes" },
      ],
    },
    primaryType: "Order",
    message: { assets: [{ amount: 2n ** 200n, offset: -5n, data: "0x01" }], note: "für Ada" },
  } as const;
  expect(await node.verifyTypedData({ ...typedData, address, signature: await account.signTypedData(typedData) })).toBe(
    true,
  );

  await submit(await signBatch(account, { calls: [{ to, value: 3n }], deadline }));
  expect(await balanceOf(to)).toBe(3n);
  const proposal = { role: Role.guardian, change: { addFirst: [heir.factor] }, newApprovers: [heir], deadline };
  await submit(await signRecoveryProposal(await withApprovers(account, [guardian]), proposal));
  const hash = (await getPendingRecovery(account))?.hash ?? "0x";
  await submit(await signRecoveryVeto(account, { hash, deadline }));
  await submit(await signFreeze(account, { deadline }));
  await submit(await signUnfreeze(account, { rearm: true, deadline }));
});

test("a wrong code is asked for again, on the same challenge", async () => {
  const triesLeft: unknown[] = [];
  let code: string | undefined;
  const fumble: AskCredentials = async (prompt) => {
    triesLeft.push(prompt.triesLeft);
    code ??= await readCode(prompt.identity);
    return triesLeft.length < 3 ? wrongCode(code) : code;
  };

  const enrolment = await enrolIdentity(service, { idType: "email", identity: newEmail(), ask: fumble });

  expect(triesLeft).toEqual([undefined, 4, 3]);
  expect(enrolment.name).toBe(hashIdentity(enrolment));
});

test("a new device signs in by another spelling of the address, and gets the same enrolment", async () => {
  const enrolment = await enrol();
  const { factor } = toCodeApprover(service, { enrolment, ask });
  const identity = `${enrolment.identity.toUpperCase()} `;

  expect(await signInWithCode(service, { idType: "email", identity, factor, ask })).toEqual(enrolment);
});

test("a key is replaced with a signature by the old one and by the new one, which then approves", async () => {
  const [old, fresh] = [newSigner(), newSigner()];
  const signedBy =
    (current: typeof old, next = current): AskCredentials =>
    ({ secret, message = "" }) =>
      (secret === "new" ? next : current).signMessage({ message });
  const enrolment = await enrolIdentity(service, {
    idType: "key",
    identity: "ada",
    key: old.address,
    ask: signedBy(old),
  });

  expect(await replaceSecret(service, { enrolment, key: fresh.address, ask: signedBy(old, fresh) })).toEqual(enrolment);

  await expectToPay(await accountAt(service, toCodeApprover(service, { enrolment, ask: signedBy(fresh) })));
});

test("through a rotation it uses the cached validator while that counts, and then the new one", async () => {
  const {
    provider,
    validators: [first = zeroAddress],
  } = rotating.service;
  const second = privateKeyToAddress(spareKey);
  const registry = (functionName: "addValidator" | "removeValidator", validator: typeof second) =>
    submit({ to: provider, data: encodeFunctionData({ abi: authProviderAbi, functionName, args: [validator] }) });
  await registry("addValidator", second);
  await expect
    .poll(async () => (await toCodeService(rotating.service)).validators, { timeout: PATIENCE })
    .toEqual([first, second]);
  const account = await accountAt(rotating.service, await rotating.newApprover(), {
    validators: [{ provider, validator: second }],
  });

  expect(await prepareValidatorCaching(account)).toEqual([]);
  await expectToPay(account);

  await registry("removeValidator", second);
  const data = encodeFunctionData({ abi: stileAccountAbi, functionName: "setValidator", args: [first, 0n] });
  expect(await prepareValidatorCaching(account)).toEqual([{ to: account.address, data }]);
  await submit({ to: account.address, data });
  await expectToPay(account);
});

test("a service is found from its provider's metadata, past URLs that are down, unsafe or another provider's", async () => {
  const { provider, url } = service;
  const rpcUrls = [(await serveDown()).url, "ftp://codes.example", rotating.service.url, `${url}/`];
  const args = [JSON.stringify({ version: "1", rpcUrls })] as const;
  await submit({ to: provider, data: encodeFunctionData({ abi: authProviderAbi, functionName: "setMetadata", args }) });

  expect(await toCodeService({ client, provider })).toMatchObject({
    url,
    provider: getAddress(provider),
    defaultValidator: zeroAddress,
    idTypes: ["email", "phone", "totp", "key"],
  });
});
