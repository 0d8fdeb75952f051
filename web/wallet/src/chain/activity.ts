import { type Call, stileAccountAbi } from "@stile/sdk";
import { decodeFunctionData, type Hex, isAddressEqual, type Log } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import type { IconName } from "../ui/Icon.js";
import { describeEvent } from "../words/events.js";
import { formatAmount, formatEth, shorten } from "../words/format.js";
import type { Network } from "./network.js";
import type { Snapshot } from "./snapshot.js";

export type Entry = { id: string; icon: IconName; title: string; amount?: string; time: bigint };

type Draft = Omit<Entry, "id" | "time"> & { log: Log<bigint, number, false> };

type Subject = Pick<Snapshot, "account" | "transfers" | "tokens">;

const SHOWN = 20;

/** The latest entries, newest first. ETH that arrives leaves no log, so it is not among them. */
export async function readActivity(network: Network, snapshot: Subject): Promise<Entry[]> {
  const drafts = [
    ...(await readOperations(network, snapshot)),
    ...(await readSettings(network, snapshot)),
    ...tokenTransfers(snapshot),
  ];
  drafts.sort(({ log: a }, { log: b }) => Number(b.blockNumber - a.blockNumber) || b.logIndex - a.logIndex);
  return Promise.all(
    drafts.slice(0, SHOWN).map(async ({ log, ...entry }, index) => {
      const { timestamp } = await network.client.getBlock({ blockNumber: log.blockNumber });
      return { ...entry, id: `${log.transactionHash} ${index}`, time: timestamp };
    }),
  );
}

async function readSettings({ client, fromBlock }: Network, { account }: Subject): Promise<Draft[]> {
  const logs = await client.getContractEvents({
    address: account.address,
    abi: stileAccountAbi,
    fromBlock,
    strict: true,
  });
  return logs.flatMap((log) => {
    const described = describeEvent(log);
    return described ? [{ log, ...described }] : [];
  });
}

async function readOperations(network: Network, snapshot: Subject): Promise<Draft[]> {
  const { account } = snapshot;
  const logs = await network.client.getContractEvents({
    address: account.entryPoint.address,
    abi: entryPoint07Abi,
    eventName: "UserOperationEvent",
    args: { sender: account.address },
    fromBlock: network.fromBlock,
    strict: true,
  });
  const stops = await network.client.getContractEvents({
    address: account.address,
    abi: stileAccountAbi,
    eventName: "OperationStopped",
    fromBlock: network.fromBlock,
    strict: true,
  });
  const drafts = logs.slice(-SHOWN).map(async (log): Promise<Draft[]> => {
    // It reports success, though it paid nobody. The account's own event is its entry.
    if (stops.some(({ args }) => args.userOpHash === log.args.userOpHash)) return [];
    if (!log.args.success) return [{ log, icon: "alert", title: "An operation failed, and paid its fee" }];
    const { input } = await network.client.getTransaction({ hash: log.transactionHash });
    const calls = await callsIn(input, log.args.nonce, snapshot);
    if (!calls) return [{ log, icon: "send", title: "An operation that this page cannot read" }];
    return calls.flatMap(({ to, value }) =>
      value ? [{ log, icon: "send", title: `To ${shorten(to)}`, amount: `−${formatEth(value)}` }] : [],
    );
  });
  return (await Promise.all(drafts)).flat();
}

/** `undefined` unless the transaction is a plain `handleOps`, and the operation a plain list of calls. */
async function callsIn(data: Hex, nonce: bigint, { account }: Subject): Promise<readonly Call[] | undefined> {
  try {
    const bundle = decodeFunctionData({ abi: entryPoint07Abi, data });
    if (bundle.functionName !== "handleOps") return undefined;
    const operation = bundle.args[0].find((it) => isAddressEqual(it.sender, account.address) && it.nonce === nonce);
    return operation && (await account.decodeCalls?.(operation.callData));
  } catch {
    return undefined;
  }
}

function tokenTransfers({ transfers, tokens }: Subject): Draft[] {
  const draft = (log: (typeof transfers.sent)[number], icon: IconName, title: string, sign: string): Draft[] => {
    const token = tokens.find(({ address }) => isAddressEqual(address, log.address));
    // Anyone can log a transfer of nothing, to plant a lookalike address in this list.
    if (!token || log.args.value === 0n) return [];
    return [{ log, icon, title, amount: `${sign}${formatAmount(log.args.value, token.decimals)} “${token.symbol}”` }];
  };
  return [
    ...transfers.received.flatMap((log) => draft(log, "receive", `From ${shorten(log.args.from)}`, "+")),
    ...transfers.sent.flatMap((log) => draft(log, "send", `To ${shorten(log.args.to)}`, "−")),
  ];
}
