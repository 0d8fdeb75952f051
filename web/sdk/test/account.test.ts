import { encodeFunctionData, getAddress, type Hex, zeroAddress } from "viem";
import { entryPoint08Address } from "viem/account-abstraction";
import { describe, expect, test, vi } from "vitest";
import {
  type AccountConfigInput,
  AccountNotDeployedError,
  type Approver,
  authProviderAbi,
  createPasskey,
  createWallet,
  DeploymentMismatchError,
  InvalidArgumentError,
  MissingApproversError,
  prepareCrypto2faChange,
  prepareCrypto2faFinish,
  prepareDeployment,
  preparePolicyChange,
  prepareValidatorCaching,
  RepeatedKeyError,
  signBatch,
  stileFactoryAbi,
  toCrypto2faApprover,
  toEcdsaApprover,
  toPasskeyApprover,
  toPasskeyValidatorApprover,
  toStileAccount,
  wasExecuted,
  withApprovers,
} from "../src/index.js";
import { newAddress, newEcdsa, newHookKey, newPasskey, newSigner } from "./support/keys.js";
import { newProvider } from "./support/provider.js";
import {
  balanceOf,
  client,
  DAY,
  deployedAccount,
  deployment,
  execute,
  expectToPay,
  fromNow,
  fundedAccount,
  network,
  node,
  operate,
  refusalOf,
  submit,
} from "./support/world.js";

const open = (config: AccountConfigInput, approvers: Approver[] = []) =>
  toStileAccount({ ...network, config, approvers });

async function signsMessages(config: AccountConfigInput, approvers: Approver[]) {
  const account = await open(config, approvers);
  const signature = await account.signMessage({ message: "hello" });
  return node.verifyMessage({ address: account.address, message: "hello", signature });
}

describe("opening an account", () => {
  test("createWallet gives the address that the factory gives for that one owner", async () => {
    const signer = newSigner();
    const factory = { address: deployment.factory, abi: stileFactoryAbi } as const;

    const { account } = await createWallet({ ...network, authMethod: "ecdsa", signer });

    expect(account.address).toBe(
      await node.readContract({ ...factory, functionName: "getAddress", args: [[signer.address], 0n] }),
    );
  });

  test("the policy before deployment is the one that the account then reports", async () => {
    const account = await open({
      entryPoint: entryPoint08Address,
      firstFactors: [(await newPasskey()).factor, newEcdsa().factor],
      secondFactors: [newEcdsa().factor],
      guardians: [newEcdsa().factor],
      thresholds: { guardians: 1 },
      hooks: [newHookKey().hook],
    });
    const promised = await account.getPolicy();

    await submit(await prepareDeployment(account));

    const reopened = await toStileAccount({ ...network, address: account.address, approvers: [] });
    expect(await reopened.getPolicy()).toEqual(promised);
    expect(reopened.entryPoint.version).toBe("0.8");
    expect(await prepareDeployment(account)).toBeUndefined();
  });

  test("settings that could never be deployed get no address", async () => {
    const { factor } = newEcdsa();
    const refusals: [AccountConfigInput, string][] = [
      [{ firstFactors: [] }, "ThresholdUnreachable"],
      [{ firstFactors: [factor, factor] }, "DuplicateFactor"],
      [{ firstFactors: [factor], entryPoint: newAddress() }, "UnknownEntryPoint"],
      [{ firstFactors: [factor], hooks: [{ hook: deployment.crypto2faHook, initData: zeroAddress }] }, "HookFailed"],
    ];

    for (const [config, reason] of refusals) {
      await expect(open(config)).rejects.toMatchObject({ name: "InvalidConfigError", reason });
    }
  });

  test.each(["factory", "account"])("a deployment with another %s is refused", async (field) => {
    const wrong = { ...deployment, [field]: newAddress() };

    const opening = createWallet({ client, deployment: wrong, authMethod: "ecdsa", signer: newSigner() });

    await expect(opening).rejects.toThrow(new DeploymentMismatchError(wrong.factory));
  });

  test("an address without code is refused", async () => {
    const address = newAddress();

    await expect(toStileAccount({ ...network, address, approvers: [] })).rejects.toThrow(
      new AccountNotDeployedError(address),
    );
  });

  test("it decodes the calls that it encodes, and signs for no other chain", async () => {
    const email = (await newProvider()).approverFor("ada@example.com");
    const call = { to: newAddress(), value: 1n, data: "0x12" } as const;

    for (const owner of [newEcdsa(), email]) {
      const account = await open({ firstFactors: [owner.factor] }, [owner]);
      for (const calls of [[call], [call, call]]) {
        expect(await account.decodeCalls?.(await account.encodeCalls(calls))).toEqual(calls);
      }
      await expect(account.signUserOperation({ chainId: 1 } as never)).rejects.toThrow(InvalidArgumentError);
    }
  });
});

describe("one key never counts twice", () => {
  test("as a factor and as the hook's key, from the start or later", async () => {
    const [signer, hookSigner] = [newSigner(), newSigner()];
    const firstFactors = [toEcdsaApprover(signer).factor];
    const repeated = ({ address }: { address: Hex }) => new RepeatedKeyError(address.toLowerCase() as Hex);
    const hook = toCrypto2faApprover(signer, deployment).hook;

    await expect(open({ firstFactors, hooks: [hook] })).rejects.toThrow(repeated(signer));
    await expect(preparePolicyChange(await open({ firstFactors }), { addHooks: [hook] })).rejects.toThrow(
      repeated(signer),
    );

    const account = await open({ firstFactors, hooks: [toCrypto2faApprover(hookSigner, deployment).hook] });
    const change = { addSecond: [toEcdsaApprover(hookSigner).factor] };
    await expect(preparePolicyChange(account, change)).rejects.toThrow(repeated(hookSigner));
    await submit(await prepareDeployment(account));
    await expect(preparePolicyChange(account, change)).rejects.toThrow(repeated(hookSigner));
    await expect(prepareCrypto2faChange(account, signer.address)).rejects.toThrow(repeated(signer));
  });

  test("as a passkey and behind the passkey validator", async () => {
    const passkey = await createPasskey({ username: "ada" });
    const secondFactors = [toPasskeyValidatorApprover(passkey, deployment).factor];

    await expect(open({ firstFactors: [toPasskeyApprover(passkey).factor], secondFactors })).rejects.toThrow(
      RepeatedKeyError,
    );
  });
});

describe("choosing who signs", () => {
  test("only as many are asked as the policy needs, in the order given", async () => {
    const [unasked, ...asked] = [newEcdsa(), newEcdsa(), newEcdsa()] as const;
    const prove = vi.spyOn(unasked, "prove");
    const config = { firstFactors: [unasked, ...asked].map(({ factor }) => factor), thresholds: { first: 2 } };

    expect(await signsMessages(config, [newEcdsa(), asked[1], asked[1], asked[0], unasked])).toBe(true);
    expect(prove).not.toHaveBeenCalled();
  });

  test("nobody is asked when one is missing", async () => {
    const [owner, second, hook] = [newEcdsa(), newEcdsa(), newHookKey()];
    const prove = vi.spyOn(owner, "prove");
    const config = { firstFactors: [owner.factor], secondFactors: [second.factor], hooks: [hook.hook] };

    await expect(signsMessages(config, [owner, hook])).rejects.toThrow(new MissingApproversError("1 second factor"));
    await expect(signsMessages(config, [owner, second])).rejects.toThrow(
      new MissingApproversError(`the key of hook ${getAddress(deployment.crypto2faHook)}`),
    );
    expect(prove).not.toHaveBeenCalled();
  });

  test("factors outside their window are passed over", async () => {
    const [expired, early, current] = [newEcdsa(), newEcdsa(), newEcdsa()];
    const firstFactors = [
      { ...expired.factor, validUntil: 1n },
      { ...early.factor, validAfter: await fromNow(DAY) },
      current.factor,
    ];

    expect(await signsMessages({ firstFactors }, [expired, early, current])).toBe(true);
  });

  test("a provider is kept for the role that has nobody else", async () => {
    const { approverFor } = await newProvider();
    const [email, phone, key] = [approverFor("ada@example.com"), approverFor("+15550100"), newEcdsa()];
    const config = { firstFactors: [email.factor, key.factor], secondFactors: [phone.factor] };

    expect(await signsMessages(config, [email, phone, key])).toBe(true);
    await expect(signsMessages(config, [email, phone])).rejects.toThrow(
      new MissingApproversError("a quorum in which no provider vouches twice"),
    );
  });
});

describe("changing the policy", () => {
  test("a second factor that the first operation adds is needed from then on", async () => {
    const [owner, second] = [await newPasskey(), newEcdsa()];
    const account = await fundedAccount({ firstFactors: [owner.factor] }, [owner]);

    await execute(account, await preparePolicyChange(account, { addSecond: [second.factor] }));

    await expect(expectToPay(account)).rejects.toThrow(new MissingApproversError("1 second factor"));
    await expectToPay(await withApprovers(account, [owner, second]));
  });

  test("the hook's key changes after a day", async () => {
    const [owner, hook, next] = [newEcdsa(), newHookKey(), newSigner()];
    const account = await fundedAccount({ firstFactors: [owner.factor], hooks: [hook.hook] }, [owner, hook]);

    await execute(account, await prepareCrypto2faChange(account, next.address));
    await node.increaseTime({ seconds: DAY });
    await execute(account, await prepareCrypto2faFinish(account));

    await expectToPay(await withApprovers(account, [owner, toCrypto2faApprover(next, deployment)]));
  });
});

describe("providers", () => {
  test("a validator that the account does not know is cached first", async () => {
    const email = (await newProvider()).approverFor("ada@example.com");
    const account = await fundedAccount({ firstFactors: [email.factor] }, [email]);

    for (const call of await prepareValidatorCaching(account)) await submit(call);

    expect(await prepareValidatorCaching(account)).toEqual([]);
    await expectToPay(account);
  });

  test("the operation of a revoked validator succeeds, but was not executed", async () => {
    const { cached, approverFor } = await newProvider();
    const [email, to] = [approverFor("ada@example.com"), newAddress()];
    const account = await fundedAccount({ firstFactors: [email.factor], validators: [cached] }, [email]);
    expect(await prepareValidatorCaching(account)).toEqual([]);
    const data = encodeFunctionData({
      abi: authProviderAbi,
      functionName: "removeValidator",
      args: [cached.validator],
    });
    await submit({ to: cached.provider, data });

    const receipt = await operate(account, [{ to, value: 1n }]);

    expect([receipt.success, wasExecuted(receipt), await balanceOf(to)]).toEqual([true, false, 0n]);
  });
});

describe("a signed batch", () => {
  test("runs once, without a bundler", async () => {
    const [owner, to] = [await newPasskey(), newAddress()];
    const account = await deployedAccount({ firstFactors: [owner.factor] }, [owner]);

    const batch = await signBatch(account, {
      calls: [
        { to, value: 1n },
        { to, value: 2n },
      ],
      deadline: await fromNow(DAY),
    });
    await submit(batch);

    expect(await balanceOf(to)).toBe(3n);
    expect(await refusalOf(batch)).toBe("WrongNonce");
  });

  test("is not signed for an address without code, where it would do nothing", async () => {
    const owner = newEcdsa();
    const account = await open({ firstFactors: [owner.factor] }, [owner]);

    await expect(signBatch(account, { calls: [], deadline: 1n })).rejects.toThrow(
      new AccountNotDeployedError(account.address),
    );
  });
});
