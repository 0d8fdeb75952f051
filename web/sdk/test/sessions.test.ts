import { parseEther, toFunctionSelector, zeroAddress } from "viem";
import { expect, test } from "vitest";
import {
  type FactorApprover,
  getSessions,
  MissingApproversError,
  OperationsOnlyError,
  prepareSessionGrant,
  prepareSessionRevocation,
  SessionNotFoundError,
  toSessionAccount,
} from "../src/index.js";
import { newAddress, newEcdsa, newPasskey } from "./support/keys.js";
import { balanceOf, client, DAY, execute, fromNow, fundedAccount } from "./support/world.js";

/** A session in which `approver` may pay one shop 10 wei a day. */
async function grant(approver: FactorApprover) {
  const [owner, shop] = [newEcdsa(), newAddress()];
  const account = await fundedAccount({ firstFactors: [owner.factor] }, [owner]);
  expect(await getSessions(account)).toEqual([]);
  const call = prepareSessionGrant(account, {
    key: approver.factor,
    validUntil: await fromNow(DAY),
    permissions: [{ target: shop, selector: "0x00000000" }],
    limits: [{ token: zeroAddress, amount: 10n, period: DAY }],
    feeBudget: parseEther("0.01"),
  });
  await execute(account, call);
  const [granted] = await getSessions(account);
  if (!granted) throw new Error("No session was granted.");
  const parameters = { client, address: account.address, sessionId: granted.id, approver };
  return { account, shop, parameters, session: await toSessionAccount(parameters) };
}

test.each([
  ["an address", newEcdsa],
  ["a passkey", newPasskey],
])("%s pays alone through Alto, on its estimate, up to the session's limit", async (_, newKey) => {
  const { account, shop, session } = await grant(await newKey());

  await execute(session, { to: shop, value: 6n });

  expect(await balanceOf(shop)).toBe(6n);
  expect(await getSessions(account)).toMatchObject([{ available: [4n] }]);
  const limitExceeded = toFunctionSelector("LimitExceeded(address,uint256,uint256)");
  await expect(execute(session, { to: shop, value: 6n })).rejects.toThrow(limitExceeded);
});

test("a session signs no message, takes no other key, and ends when it is revoked", async () => {
  const { account, shop, session, parameters } = await grant(newEcdsa());

  await expect(session.signMessage({ message: "hello" })).rejects.toThrow(new OperationsOnlyError("A session key"));
  await expect(toSessionAccount({ ...parameters, approver: newEcdsa() })).rejects.toThrow(MissingApproversError);
  await execute(account, prepareSessionRevocation(account, session.sessionId));

  expect(await getSessions(account)).toEqual([]);
  await expect(execute(session, { to: shop })).rejects.toThrow(new SessionNotFoundError(session.sessionId));
});
