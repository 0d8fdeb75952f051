import { zeroHash } from "viem";
import { expect, test } from "vitest";
import {
  type Approver,
  createPasskey,
  getPendingRecovery,
  getRecoveryStatus,
  InvalidArgumentError,
  MissingApproversError,
  type PolicyChangeInput,
  ProposalNotFoundError,
  prepareRecoveryFinish,
  Role,
  type StileAccount,
  signBatch,
  signFreeze,
  signInWithPasskey,
  signRecoveryProposal,
  signRecoveryVeto,
  signUnfreeze,
  toPasskeyApprover,
  withApprovers,
} from "../src/index.js";
import { newEcdsa, newHookKey, newPasskey, openBrowser } from "./support/keys.js";
import { DAY, deployedAccount, expectToPay, fromNow, network, node, refusalOf, submit } from "./support/world.js";

/** An account with every way of recovery turned on. Its ids are 0 owner, 1 second, 2 and 3 guardians. */
async function guarded() {
  const [owner, second, hook] = [await newPasskey(), newEcdsa(), newHookKey()];
  const guardians = [newEcdsa(), newEcdsa()];
  const config = {
    firstFactors: [owner.factor],
    secondFactors: [second.factor],
    guardians: guardians.map(({ factor }) => factor),
    hooks: [hook.hook],
    thresholds: { guardians: 2 },
    recovery: { byFirst: DAY, bySecond: DAY, byGuardians: DAY },
  };
  const account = await deployedAccount(config, [owner, second, hook]);
  const held = (...approvers: Approver[]) => withApprovers(account, approvers);
  return { account, owner, second, hook, guardians, held, deadline: await fromNow(DAY) };
}

async function propose(account: StileAccount, role: Role, change: PolicyChangeInput, ...newApprovers: Approver[]) {
  await submit(await signRecoveryProposal(account, { role, change, newApprovers, deadline: await fromNow(DAY) }));
  const pending = await getPendingRecovery(account);
  if (!pending) throw new Error("No recovery is pending.");
  return pending;
}

test("after its authenticator is lost, the second factors install a new passkey, which signs in and pays", async () => {
  const { account, owner, second, hook, held } = await guarded();
  openBrowser();
  const fresh = toPasskeyApprover(await createPasskey({ username: "ada", account: account.address }));
  const change = { remove: [{ id: 0, key: owner.factor.key }], addFirst: [fresh.factor] };

  const { proposal } = await propose(await held(second, hook), Role.second, change, fresh);
  expect(await refusalOf(prepareRecoveryFinish(account, proposal))).toBe("NotReady");
  await node.increaseTime({ seconds: DAY });
  await submit(prepareRecoveryFinish(account, proposal));

  const { passkey, account: found } = await signInWithPasskey(network);
  expect(found?.address).toBe(account.address);
  expect(await getPendingRecovery(account)).toBeUndefined();
  await expectToPay(await held(toPasskeyApprover(passkey), second, hook));
});

test("the owner replaces a lost second factor and the hook's key", async () => {
  const { account, owner, second, hook, held } = await guarded();
  const [newSecond, newHook] = [newEcdsa(), newHookKey()];
  const change = {
    remove: [{ id: 1, key: second.factor.key }],
    addSecond: [newSecond.factor],
    removeHooks: [hook.hook.hook],
    addHooks: [newHook.hook],
  };

  await expect(propose(await held(owner), Role.first, change, newHook)).rejects.toThrow(
    new MissingApproversError(`the holder of the new key ${newSecond.factor.key}`),
  );
  const { proposal } = await propose(await held(owner), Role.first, change, newHook, newSecond);
  await node.increaseTime({ seconds: DAY });
  await submit(prepareRecoveryFinish(account, proposal));

  await expectToPay(await held(owner, newSecond, newHook));
});

test("one key of the role being changed vetoes, but only the full policy vetoes guardians", async () => {
  const { account, owner, second, hook, guardians, held, deadline } = await guarded();
  const thief = newEcdsa();
  const cases = [
    [Role.first, [owner], { addSecond: [thief.factor] }, [second], [owner]],
    [Role.first, [owner], { addSecond: [thief.factor] }, [hook], guardians],
    [Role.second, [second, hook], { addFirst: [thief.factor] }, [owner], [second, hook]],
    [Role.guardian, guardians, { addFirst: [thief.factor] }, [owner, second, hook], [owner, second]],
  ] as const;

  for (const [role, proposers, change, enough, tooFew] of cases) {
    const { hash } = await propose(await held(...proposers), role, change, thief);

    await expect(signRecoveryVeto(await held(...tooFew), { hash, deadline })).rejects.toThrow(MissingApproversError);
    await expect(signRecoveryVeto(account, { hash: zeroHash, deadline })).rejects.toThrow(InvalidArgumentError);
    await submit(await signRecoveryVeto(await held(...enough), { hash, deadline }));

    expect(await getPendingRecovery(account)).toBeUndefined();
  }
});

test("a pending recovery whose event is out of sight is an error, and not taken for none", async () => {
  const { account } = await guarded();
  const second = newEcdsa();
  const { hash } = await propose(account, Role.first, { addSecond: [second.factor] }, second);
  await fromNow(0);

  const fromBlock = await node.getBlockNumber({ cacheTime: 0 });

  await expect(getPendingRecovery(account, { fromBlock })).rejects.toThrow(new ProposalNotFoundError(hash));
});

test("one guardian freezes, and the full policy unfreezes and drops a factor in the same step", async () => {
  const { account, owner, second, hook, guardians, held, deadline } = await guarded();

  await expect(signFreeze(await held(hook), { deadline })).rejects.toThrow(MissingApproversError);
  await submit(await signFreeze(await held(...guardians), { deadline }));
  expect(await refusalOf(await signBatch(account, { calls: [], deadline }))).toBe("AccountFrozen");
  const change = { remove: [{ id: 1, key: second.factor.key }] };
  await submit(await signUnfreeze(account, { change, rearm: true, deadline }));

  expect((await getRecoveryStatus(account)).canFreeze).toBe(true);
  await expectToPay(await held(owner, hook));
});
