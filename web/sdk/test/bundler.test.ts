import { concat, encodeFunctionData, type Hex, parseEther, size } from "viem";
import {
  entryPoint07Abi,
  entryPoint07Address,
  entryPoint08Address,
  getUserOperationHash,
  toPackedUserOperation,
  type UserOperation,
} from "viem/account-abstraction";
import { beforeEach, describe, expect, inject, test } from "vitest";
import {
  type AccountConfigInput,
  type Approver,
  createPasskey,
  type FactorApprover,
  prepareDeployment,
  preparePolicyChange,
  stileAccountAbi,
  toPasskeyValidatorApprover,
  toStileAccount,
  wasExecuted,
} from "../src/index.js";
import { CHROME_MEMBER } from "./support/authenticator.js";
import { newAddress, newEcdsa, newHookKey, newPasskey, openBrowser } from "./support/keys.js";
import { newProvider } from "./support/provider.js";
import {
  balanceOf,
  bundler,
  deployment,
  execute,
  expectToPay,
  fundedAccount,
  network,
  node,
  operate,
  submit,
} from "./support/world.js";

const KINDS = ["passkey", "ecdsa", "provider", "contract"] as const;
type Profile = { success: boolean; frames: [{ gas: number }] };
type Kind = (typeof KINDS)[number] | "default validator";

/** An account that needs every one of these factors. */
async function accountWith(
  first: readonly Kind[],
  second: readonly Kind[],
  hasHook: boolean,
  entryPoint: `0x${string}`,
) {
  const validators: NonNullable<AccountConfigInput["validators"]>[number][] = [];
  const create = async (kind: Kind): Promise<FactorApprover> => {
    if (kind === "passkey") return newPasskey();
    if (kind === "ecdsa") return newEcdsa();
    if (kind === "contract") return toPasskeyValidatorApprover(await createPasskey({ username: "ada" }), deployment);
    const { cached, approverFor } = await newProvider({ isDefault: kind === "default validator" });
    if (kind === "provider") validators.push(cached);
    return approverFor("ada@example.com");
  };
  const factors = [];
  for (const kind of [...first, ...second]) factors.push(await create(kind));
  const hooks = hasHook ? [newHookKey()] : [];
  const config = {
    entryPoint,
    firstFactors: factors.slice(0, first.length).map(({ factor }) => factor),
    secondFactors: factors.slice(first.length).map(({ factor }) => factor),
    thresholds: { first: first.length, second: second.length },
    hooks: hooks.map(({ hook }) => hook),
    validators,
  };
  return fundedAccount(config, [...factors, ...hooks] satisfies Approver[]);
}

test("Alto listens on loopback only", () => {
  expect(inject("bundler").address).toBe("127.0.0.1");
});

describe("Alto's estimate from the stub is enough to deploy and pay, and to pay again", () => {
  beforeEach(() => {
    // The dearest assertion that a browser makes.
    openBrowser().clientData = CHROME_MEMBER;
  });

  // Every set of kinds, with the hook and without. The first kind is the owner's, and the EntryPoints take turns.
  const sets = Array.from({ length: 2 ** KINDS.length - 1 }, (_, index) =>
    KINDS.filter((_, bit) => ((index + 1) >> bit) & 1),
  );
  const mixes = sets.flatMap((set, index) =>
    [false, true].map((hasHook) => ({
      set,
      name: set.join(" + "),
      hasHook,
      version: (index + Number(hasHook)) % 2 ? "0.8" : "0.7",
    })),
  );

  test.each(mixes)("$name, hook: $hasHook, EntryPoint $version", async ({ set, hasHook, version }) => {
    const entryPoint = version === "0.7" ? entryPoint07Address : entryPoint08Address;
    const account = await accountWith(set.slice(0, 1), set.slice(1), hasHook, entryPoint);

    await expectToPay(account);
    await expectToPay(account);
  });

  test("three passkeys and a default validator as owners, and one of each kind as second factors", async () => {
    const owners = ["passkey", "passkey", "passkey", "default validator"] as const;
    const account = await accountWith(owners, KINDS, true, entryPoint07Address);

    await expectToPay(account);
    await expectToPay(account);
  });
});

test.each([[[]], [["provider"]]] as const)(
  "five passkeys and %j have gas enough for a change that reads all their keys",
  async (second) => {
    const account = await accountWith(Array(5).fill("passkey"), second, false, entryPoint07Address);
    await submit(await prepareDeployment(account));

    await execute(account, await preparePolicyChange(account, { thresholds: { first: 4 } }));

    expect((await account.getPolicy()).thresholds.first).toBe(4);
  },
);

test("a limit that the caller gives is kept, also for a call of the account itself", async () => {
  const account = await accountWith(["ecdsa"], [], false, entryPoint07Address);
  await submit(await prepareDeployment(account));
  const calls = [await preparePolicyChange(account, { thresholds: { first: 1 } })];

  expect(await bundler.prepareUserOperation({ account, calls, callGasLimit: 654_321n })).toMatchObject({
    callGasLimit: 654_321n,
  });
});

// Alto adds 30% to its estimate of validation, which would hide a stub that is a little too cheap.
test.each(["https://wallet.example", "http://localhost:5173"])(
  "at %s, no kind's stub is shorter or cheaper than its proof",
  async (origin) => {
    Object.assign(openBrowser(), { origin, clientData: CHROME_MEMBER });
    for (const kind of KINDS) {
      const account = await accountWith([kind], [], false, entryPoint07Address);
      await submit(await prepareDeployment(account));
      const userOperation = (await bundler.prepareUserOperation({
        account,
        calls: [{ to: newAddress() }],
      })) as UserOperation<"0.7">;
      const hash = getUserOperationHash({
        chainId: node.chain.id,
        entryPointAddress: entryPoint07Address,
        entryPointVersion: "0.7",
        userOperation,
      });
      const validationGas = async (signature: Hex) => {
        const args = [toPackedUserOperation({ ...userOperation, signature }), hash, 0n] as const;
        const data = encodeFunctionData({ abi: stileAccountAbi, functionName: "validateUserOp", args });
        const params = [{ from: entryPoint07Address, to: account.address, data }];
        const profile: Profile = await node.request({ method: "devnet_profile", params } as never);
        expect(profile.success).toBe(true);
        return profile.frames[0].gas;
      };

      const [stub, real] = [userOperation.signature, await account.signUserOperation(userOperation)];

      expect(size(stub), kind).toBeGreaterThanOrEqual(size(real));
      expect(await validationGas(stub), kind).toBeGreaterThanOrEqual(await validationGas(real));
    }
  },
);

test("a paymaster pays for an account that has no ether, and its batch runs", async () => {
  // Answers any call with an empty context and no objection: PUSH1 0x40 PUSH0 MSTORE PUSH1 0x60 PUSH0 RETURN.
  const code = "0x60405f5260605ff3";
  const { contractAddress: paymaster } = await node.sendTransactionSync({
    data: concat(["0x67", code, "0x5f5260086018f3"]),
  });
  if (!paymaster) throw new Error("The paymaster was not created.");
  const deposit = encodeFunctionData({ abi: entryPoint07Abi, functionName: "depositTo", args: [paymaster] });
  await submit({ to: entryPoint07Address, value: parseEther("1"), data: deposit });
  const owner = newEcdsa();
  const account = await toStileAccount({ ...network, config: { firstFactors: [owner.factor] }, approvers: [owner] });

  const receipt = await operate(account, [{ to: newAddress() }, { to: newAddress() }], { paymaster });

  expect(wasExecuted(receipt)).toBe(true);
  expect(await account.isDeployed()).toBe(true);
  expect(await balanceOf(account.address)).toBe(0n);
  expect(await account.getNonce()).toBe(1n);
});
