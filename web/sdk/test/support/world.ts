import {
  type Address,
  BaseError,
  createClient,
  decodeErrorResult,
  type Hex,
  http,
  parseEther,
  RpcRequestError,
} from "viem";
import { createBundlerClient, type SmartAccount } from "viem/account-abstraction";
import { expect, inject } from "vitest";
import { connect, PATIENCE } from "../../../dev/chain.js";
import {
  type AccountConfigInput,
  type Approver,
  type Call,
  prepareDeployment,
  stileAccountAbi,
  toStileAccount,
  wasExecuted,
} from "../../src/index.js";
import { newAddress } from "./keys.js";

export const DAY = 86_400;
export const deployment = inject("deployment");
export const bundlerUrl = `http://127.0.0.1:${inject("bundler").port}`;
/** Holds the funded key. */
export const node = connect(inject("rpcUrl"));
/** Holds no key. */
export const client = createClient({ chain: node.chain, transport: http(undefined, { timeout: PATIENCE }) });
export const network = { client, deployment };
export const bundler = createBundlerClient({
  client,
  transport: http(bundlerUrl, { timeout: PATIENCE }),
  pollingInterval: 100,
});

export const balanceOf = (address: Address) => node.getBalance({ address });

/** The chain's time, `seconds` from now. */
export async function fromNow(seconds: number) {
  await node.request({ method: "evm_mine", params: [] } as never);
  return (await node.getBlock()).timestamp + BigInt(seconds);
}

/** Sends a transaction from the funded key. */
export async function submit(call: Call | undefined) {
  if (!call) throw new Error("There is nothing to send.");
  const receipt = await node.sendTransactionSync({ ...call, timeout: PATIENCE });
  expect(receipt.status).toBe("success");
}

/** The name of the account's error with which `call` would revert. */
export async function refusalOf(call: Call) {
  const error = await node.call(call).then(
    () => undefined,
    (thrown: unknown) => thrown,
  );
  const cause = error instanceof BaseError && error.walk((it) => it instanceof RpcRequestError);
  return cause instanceof RpcRequestError
    ? decodeErrorResult({ abi: stileAccountAbi, data: cause.data as Hex }).errorName
    : error;
}

export async function fundedAccount(config: AccountConfigInput, approvers: Approver[]) {
  const account = await toStileAccount({ ...network, config, approvers });
  await submit({ to: account.address, value: parseEther("1") });
  return account;
}

export async function deployedAccount(config: AccountConfigInput, approvers: Approver[]) {
  const account = await fundedAccount(config, approvers);
  await submit(await prepareDeployment(account));
  return account;
}

/** Sends an operation through Alto, with Alto's estimate of its gas. */
export async function operate(account: SmartAccount, calls: Call[], options: { paymaster?: Address } = {}) {
  const hash = await bundler.sendUserOperation({ account, calls, ...options });
  return bundler.waitForUserOperationReceipt({ hash, timeout: PATIENCE, retryCount: Number.POSITIVE_INFINITY });
}

export async function execute(account: SmartAccount, ...calls: Call[]) {
  expect(wasExecuted(await operate(account, calls))).toBe(true);
}

/** Pays a new address through Alto, and sees the payment arrive. */
export async function expectToPay(account: SmartAccount) {
  const to = newAddress();
  await execute(account, { to, value: 7n });
  expect(await balanceOf(to)).toBe(7n);
  return to;
}
