// Servers on loopback that misbehave as a test tells them to. They end with the test.

import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";

type Handler = (response: ServerResponse, request: IncomingMessage) => unknown;

export async function serve(handle: Handler) {
  const seen = { connections: 0, requests: 0 };
  const server = createServer((request, response) => {
    seen.requests++;
    handle(response, request);
  });
  server.on("connection", () => seen.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;
  return { url: `http://127.0.0.1:${port}`, port, seen };
}

export function reply(response: ServerResponse, body: unknown, status = 200) {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

/** It keeps its port, so that no other program can come to listen there. */
export const serveDown = () => serve((response) => response.destroy());
export const serveSilence = () => serve(() => undefined);

export function pourForever(response: ServerResponse) {
  const pour = () => response.write(" ".repeat(65_536), (error) => error || setImmediate(pour));
  pour();
}

/** Passes requests on to `target`, and gives back what `alter` makes of each answer. */
export function serveForger(target: string, alter: (path: string, answer: Record<string, unknown>) => object) {
  return serve(async (response, request) => {
    const { method = "GET", url: path = "" } = request;
    const body = method === "GET" ? null : await text(request);
    const answer = await fetch(target + path, { method, body, headers: { "content-type": "application/json" } });
    reply(response, alter(path, await answer.json()), answer.status);
  });
}
