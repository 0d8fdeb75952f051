import { type Address, erc20Abi, getAddress } from "viem";
import { plain } from "../words/format.js";
import type { Network } from "./network.js";

/** Whoever deploys a token chooses its name and symbol: only the address identifies it. */
export type Token = { address: Address; name: string; symbol: string; decimals: number; balance: bigint };

export type Transfers = Awaited<ReturnType<typeof readTransfers>>;

export async function readTransfers({ client, fromBlock }: Network, account: Address) {
  const filter = { abi: erc20Abi, eventName: "Transfer", fromBlock, strict: true } as const;
  const [received, sent] = await Promise.all([
    client.getContractEvents({ ...filter, args: { to: account } }),
    client.getContractEvents({ ...filter, args: { from: account } }),
  ]);
  return { received, sent };
}

/** Every token that the account ever received. One that does not answer as an ERC-20 is left out. */
export async function readTokens({ client }: Network, account: Address, { received }: Transfers): Promise<Token[]> {
  const read = async (address: Address) => {
    const token = { address, abi: erc20Abi };
    const [name, symbol, decimals, balance] = await Promise.all([
      client.readContract({ ...token, functionName: "name" }),
      client.readContract({ ...token, functionName: "symbol" }),
      client.readContract({ ...token, functionName: "decimals" }),
      client.readContract({ ...token, functionName: "balanceOf", args: [account] }),
    ]);
    // The decoder does not hold a uint8 to its range, and formatting pads to that many digits.
    return decimals > 255 ? [] : [{ address, name: plain(name, 48), symbol: plain(symbol, 12), decimals, balance }];
  };
  const addresses = new Set(received.map(({ address }) => getAddress(address)));
  return (await Promise.all([...addresses].map((address) => read(address).catch(() => [])))).flat();
}
