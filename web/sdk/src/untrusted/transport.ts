// One HTTP exchange, with no redirects, cookies or proxy. Node's modules are asked for at run time, so that a
// bundler for browsers never sees them.

import type { LookupFunction } from "node:net";
import { UnsafeUrlError } from "./errors.js";
import { isGlobalAddress } from "./url.js";

type Outgoing = {
  method: string;
  headers: Record<string, string>;
  body: string | undefined;
  signal: AbortSignal;
  /** Whether the host's name may lead to any address. */
  allowPrivate: boolean;
};

/** A browser hides a redirect's status, and gives 0. */
type Incoming = { status: number; body: AsyncIterable<Uint8Array> };

export function transmit(url: URL, outgoing: Outgoing): Promise<Incoming> {
  return globalThis.process?.versions?.node ? transmitByNode(url, outgoing) : transmitByFetch(url, outgoing);
}

/** A page cannot see where a name leads. */
async function transmitByFetch(url: URL, { method, headers, body, signal }: Outgoing): Promise<Incoming> {
  const privacy = {
    credentials: "omit",
    redirect: "manual",
    referrerPolicy: "no-referrer",
    cache: "no-store",
  } as const;
  const response = await fetch(url, { method, headers, body: body ?? null, signal, ...privacy });
  return { status: response.status, body: readChunks(response) };
}

/** Safari cannot iterate over a stream. */
async function* readChunks({ body }: Response) {
  const reader = body?.getReader();
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) yield chunk.value;
}

function transmitByNode(url: URL, { method, headers, body, signal, allowPrivate }: Outgoing): Promise<Incoming> {
  const { request } = process.getBuiltinModule(url.protocol === "https:" ? "node:https" : "node:http");
  // The shared agent may have a proxy, or an open connection to an address that was never checked.
  const options = { method, headers, signal, agent: false, ...(allowPrivate ? {} : { lookup: lookUpGlobal }) };
  return new Promise((resolve, reject) => {
    request(url, options, (response) => resolve({ status: response.statusCode ?? 0, body: response }))
      .on("error", reject)
      .on("close", () => reject(new Error("The connection was closed.")))
      .end(body);
  });
}

/** The connection is made to what this returns, so a name cannot change after it was checked. */
const lookUpGlobal: LookupFunction = (host, options, callback) => {
  process.getBuiltinModule("node:dns").lookup(host, { ...options, all: true }, (error, found) => {
    if (error) return callback(error, []);
    const global = found.filter(({ address }) => isGlobalAddress(address));
    const [first] = global;
    if (!first) return callback(new UnsafeUrlError("notGlobal"), []);
    return options.all ? callback(null, global) : callback(null, first.address, first.family);
  });
};
