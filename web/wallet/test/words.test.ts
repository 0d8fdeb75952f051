import { encodeFunctionData, erc20Abi, getAddress, type Hex, zeroAddress } from "viem";
import { expect, test } from "vitest";
import { type Context, describeCall } from "../src/words/calls.js";
import { formatAmount, formatCountdown, plain } from "../src/words/format.js";
import { parseAddress, parseAmount } from "../src/words/parse.js";
import { objectionTo, relayNames } from "../src/words/requests.js";

const ADDRESS = getAddress("0xabcdefabcdefabcdefabcdefabcdefabcdefabcd");
const context: Context = {
  keyring: { address: zeroAddress, keys: [] },
  policy: { factors: [], hooks: [], thresholds: { first: 1, second: 0, guardians: 0 } },
  tokens: [],
  authenticator: undefined,
};

test("an amount is read exactly, or refused", () => {
  expect(["1", "0.25", ".000001"].map((text) => parseAmount(text, 6, "It"))).toEqual([1_000_000n, 250_000n, 1n]);
  for (const text of ["", ".", "-1", "1,5", "1e3", "0x10"])
    expect(() => parseAmount(text, 6, "It")).toThrow("must be a number");
  expect(() => parseAmount("0.0000015", 6, "It")).toThrow("6 decimals at most");
  expect(() => parseAmount("0.0", 6, "It")).toThrow("more than zero");
});

test("an address that is short, mistyped or zero is refused", () => {
  expect(parseAddress(ADDRESS.toLowerCase(), "It")).toBe(ADDRESS);
  expect(() => parseAddress(ADDRESS.slice(0, -1), "It")).toThrow("40 hexadecimal digits");
  expect(() => parseAddress(`${ADDRESS.slice(0, -1)}1`, "It")).toThrow("typing error");
  expect(() => parseAddress(zeroAddress, "It")).toThrow("zero address");
});

test("a shortened amount is never more than the true one, and never a false zero", () => {
  expect(formatAmount(1_234_999_999n, 6, 2)).toBe("1,234.99");
  expect(formatAmount(1n, 18, 5)).toBe("<0.00001");
  expect(formatAmount(1n, 18)).toBe("0.000000000000000001");
  expect(formatAmount(0n, 0, 5)).toBe("0");
});

test("a countdown shows days only while there are some", () => {
  expect([86_400, 86_399, 1].map(formatCountdown)).toEqual(["1d 00:00:00", "23:59:59", "00:00:01"]);
});

test("foreign text loses its line breaks, its invisible characters and the page's own quotation marks", () => {
  expect(plain("a\n\nb\u202e\u200b\u0000c” to “", 20)).toBe('a bc" to "');
  expect(plain("😀".repeat(9), 3)).toBe("😀😀…");
});

test("a call that the page cannot read is said to be so, with the ETH that it sends", () => {
  expect(describeCall(context, { to: ADDRESS, value: 10n ** 18n, data: "0x12345678" })).toEqual([
    `Send 1 ETH to ${ADDRESS}`,
    `Call ${ADDRESS} with 4 bytes that this page cannot read`,
  ]);
});

test("an allowance is not worded as a payment", () => {
  const data = encodeFunctionData({ abi: erc20Abi, functionName: "approve", args: [ADDRESS, 5n] });
  expect(describeCall(context, { to: ADDRESS, data })).toEqual([
    `Let ${ADDRESS} take 5 units of the token at ${ADDRESS}, or its NFT of that number, at any time`,
  ]);
  const tokens = [{ address: ADDRESS, name: "Coin", symbol: "C", decimals: 1, balance: 0n }];
  expect(describeCall({ ...context, tokens }, { to: ADDRESS, data })).toEqual([
    `Let ${ADDRESS} take 0.5 of the token “C” (${ADDRESS}), at any time`,
  ]);
});

test("a transfer with bytes that its words would leave out is not read", () => {
  const data = encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [ADDRESS, 5n] });
  const words = (data: Hex) => describeCall(context, { to: ADDRESS, data });

  expect([data, `${data}01` as const, `0x${data.slice(2, 10)}01${data.slice(12)}` as const].flatMap(words)).toEqual([
    `Send 5 units of the token at ${ADDRESS} to ${ADDRESS}`,
    `Call ${ADDRESS} with 69 bytes that this page cannot read`,
    `Call ${ADDRESS} with 68 bytes that this page cannot read`,
  ]);
});

test("an app's request is refused if any of its calls is to the account, its hook or the zero address", () => {
  const other = { to: `0x${"11".repeat(20)}` } as const;
  const hook = `0x${"22".repeat(20)}` as const;
  expect(objectionTo({ calls: [other] }, ADDRESS, [hook])).toBeUndefined();
  for (const to of [ADDRESS, `0x${ADDRESS.slice(2).toLowerCase()}`, hook, zeroAddress] as const) {
    expect(objectionTo({ calls: [other, { to }] }, ADDRESS, [hook])).toContain("may not change this account's keys");
  }
});

test("a relay is named by its host alone, whatever the chain lists", () => {
  const relayURI = ["https://trusted.example@relay.example/x", "<b>", "data:,x"];
  expect(relayNames({ relayURI, schema: "" })).toBe("relay.example, an unreadable address, an unreadable address");
  expect(relayNames({ relayURI: [], schema: "" })).toBe("no relay");
});
