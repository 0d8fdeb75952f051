import { type Address, formatUnits, getAddress } from "viem";

const UNITS = [
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
  ["second", 1],
] as const;

/**
 * Foreign text on one line, cut to length. It loses the invisible characters that could reorder its neighbours, and
 * the quotation marks by which it could pass for the page's own words.
 */
export function plain(text: string, maxLength: number): string {
  const letters = [...text.slice(0, 4096).replace(/\s+/g, " ").replace(/\p{C}/gu, "").replace(/[“”]/g, '"').trim()];
  return letters.length > maxLength ? `${letters.slice(0, maxLength - 1).join("")}…` : letters.join("");
}

export function shorten(address: Address): string {
  const full = getAddress(address);
  return `${full.slice(0, 6)}…${full.slice(-4)}`;
}

/** Exact, unless `places` is given. Then it rounds down, but never to a false zero. */
export function formatAmount(amount: bigint, decimals: number, places = decimals): string {
  const step = 10n ** BigInt(Math.max(decimals - places, 0));
  if (amount > 0n && amount < step) return `<${formatUnits(step, decimals)}`;
  const [whole = "0", fraction] = formatUnits(amount - (amount % step), decimals).split(".");
  return BigInt(whole).toLocaleString("en") + (fraction ? `.${fraction}` : "");
}

export function formatEth(wei: bigint, places?: number): string {
  return `${formatAmount(wei, 18, places)} ETH`;
}

export function formatDuration(seconds: number): string {
  const [unit, length] = UNITS.find(([, length]) => seconds >= length && seconds % length === 0) ?? ["second", 1];
  return count(seconds / length, unit);
}

/** Such as `2d 03:04:05`. */
export function formatCountdown(seconds: number): string {
  const days = Math.floor(seconds / 86_400);
  const clock = new Date((seconds % 86_400) * 1000).toISOString().slice(11, 19);
  return days > 0 ? `${days}d ${clock}` : clock;
}

export function formatTime(seconds: bigint): string {
  return new Date(Number(seconds) * 1000).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
