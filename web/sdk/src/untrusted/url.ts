// URLs on chain are a stranger's choice, and must not lead a client into its own network.

import ipaddr from "ipaddr.js";
import { UnsafeUrlError } from "./errors.js";

const DEV_CHAIN_ID = 412346;
const MAX_URL_LENGTH = 2048;
const LOCAL_SUFFIXES = ["localhost", "local", "internal"];
/** ipaddr.js names the last three apart, but IANA lists them as globally reachable. */
const GLOBAL_RANGES = ["unicast", "as112", "amt", "as112v6"];

/** A dev chain's URLs may use `http` and any address. */
export function isDevChain(chainId: number): boolean {
  return chainId === DEV_CHAIN_ID;
}

/** Reads a URL, and refuses all that can be refused without looking its name up. */
export function checkUrl(text: string, chainId: number): URL {
  const url = parseUrl(text);
  const isDev = isDevChain(chainId);
  if (url.protocol !== "https:" && !(isDev && url.protocol === "http:")) throw new UnsafeUrlError("notHttps");
  if (url.username || url.password) throw new UnsafeUrlError("credentials");
  if (!isDev && !isPublicHost(url.hostname)) throw new UnsafeUrlError("notGlobal");
  return url;
}

/** A URL that paths can be added to: as `URL` writes it, without a trailing slash. */
export function toBaseUrl(text: string): string {
  const { href } = parseUrl(text);
  if (/[?#]/.test(href)) throw new UnsafeUrlError("malformed");
  let end = href.length;
  while (href[end - 1] === "/") end--;
  return href.slice(0, end);
}

/** Whether `text` is an ordinary address on the public internet. */
export function isGlobalAddress(text: string): boolean {
  if (!ipaddr.isValid(text)) return false;
  const address = ipaddr.parse(text);
  if (address.kind() === "ipv4") return GLOBAL_RANGES.includes(address.range());
  // Only 2000::/3 is given out, which leaves out the forms that wrap an IPv4 address.
  const isIn = (range: string) => address.match(ipaddr.parseCIDR(range));
  return isIn("2000::/3") && !isIn("2001::/23") && GLOBAL_RANGES.includes(address.range());
}

function parseUrl(text: string): URL {
  if (text.length > MAX_URL_LENGTH || !URL.canParse(text)) throw new UnsafeUrlError("malformed");
  return new URL(text);
}

/** `URL` has already rewritten every spelling of an address into the usual one. */
function isPublicHost(host: string): boolean {
  if (host.startsWith("[")) return isGlobalAddress(host.slice(1, -1));
  if (/^[\d.]+$/.test(host)) return isGlobalAddress(host);
  const labels = host.split(".").filter(Boolean);
  return labels.length > 1 && !LOCAL_SUFFIXES.includes(labels.at(-1) ?? "");
}
