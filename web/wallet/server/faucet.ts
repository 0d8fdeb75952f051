import type { IncomingMessage, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { type Address, isAddress, parseEther } from "viem";
import { connect } from "../../dev/chain.js";

const MAX_BODY_LENGTH = 256;

/** Answers `POST { address }` by sending one test ETH from the dev chain's funded key. */
export function faucet(rpcUrl: string) {
  const node = connect(rpcUrl);
  // One at a time, since they all take the same key's next nonce.
  let queue: Promise<unknown> = Promise.resolve();

  return async (request: IncomingMessage, response: ServerResponse) => {
    const answer = (status: number, message: string) =>
      response.writeHead(status, { "content-type": "text/plain" }).end(message);
    if (request.method !== "POST") return answer(405, "it takes only POST.");
    const to = await readAddress(request);
    if (!to) return answer(400, 'it takes the JSON { "address": "0x…" }.');
    const isPaid = queue
      .then(() => node.sendTransactionSync({ to, value: parseEther("1") }))
      .then(
        ({ status }) => status === "success",
        () => false,
      );
    queue = isPaid;
    return (await isPaid) ? answer(200, "Sent.") : answer(502, "the chain did not take its payment.");
  };
}

async function readAddress(request: IncomingMessage): Promise<Address | undefined> {
  const { "content-type": type, "content-length": length } = request.headers;
  if (type !== "application/json" || !(Number(length) <= MAX_BODY_LENGTH)) return undefined;
  try {
    const { address } = JSON.parse(await text(request));
    return typeof address === "string" && isAddress(address) ? address : undefined;
  } catch {
    return undefined;
  }
}
