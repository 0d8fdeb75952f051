import dns from "node:dns";
import { concat, encodeErrorResult, getCreateAddress, type Hex, numberToHex, parseAbi, size } from "viem";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { PATIENCE } from "../../dev/chain.js";
import {
  getAuthenticationInfo,
  getSessions,
  InvalidServiceResponseError,
  ServiceUnavailableError,
  toCodeService,
  toRemoteAccount,
  toSessionAccount,
  toStileAccount,
  UnsafeUrlError,
} from "../src/index.js";
import { download, requestObject } from "../src/untrusted/http.js";
import { printable } from "../src/untrusted/values.js";
import { newEcdsa } from "./support/keys.js";
import { pourForever, reply, serve, serveDown, serveSilence } from "./support/stranger.js";
import { deployment, node, client as publicClient } from "./support/world.js";

const ARBITRUM = 42161;
const patient = { chainId: node.chain.id, timeout: PATIENCE };
const [RETURN, REVERT] = ["0xf3", "0xfd"] as const;

// PUSH2 length, DUP1, PUSH1 10, PUSH0, CODECOPY, PUSH0, and the end
const giving = (data: Hex, end: Hex) =>
  concat(["0x61", numberToHex(size(data), { size: 2 }), "0x80600a5f395f", end, data]);

const deploy = (code: Hex) => node.sendTransactionSync({ data: giving(code, RETURN), timeout: PATIENCE });

async function nextContract() {
  const nonce = await node.getTransactionCount(node.account);
  return getCreateAddress({ from: node.account.address, nonce: BigInt(nonce) });
}

describe.each(["Node", "a browser"])("in %s, a request", (platform) => {
  beforeEach(async () => {
    if (platform === "Node") return undefined;
    // Node loads `fetch` at its first use, and needs its own version for that.
    await node.getChainId();
    const versions = vi.spyOn(process, "versions", "get").mockReturnValue({} as never);
    return () => versions.mockRestore();
  });

  test("carries its token and its body", async () => {
    const { url } = await serve((response, request) => {
      const { method, headers } = request;
      request.on("data", (body) =>
        reply(response, {
          method,
          token: headers.authorization,
          body: String(body),
          fetch: "sec-fetch-mode" in headers,
        }),
      );
    });
    const echo = await requestObject(url, { ...patient, method: "PUT", bearer: "t", body: { a: "é" } });
    expect(echo).toEqual({ method: "PUT", token: "Bearer t", body: '{"a":"é"}', fetch: platform !== "Node" });
  });

  test("does not follow a redirect", async () => {
    const target = await serve((response) => reply(response, {}));
    const { url } = await serve((response) => response.writeHead(307, { location: target.url }).end());
    await expect(download(url, patient)).rejects.toThrow(new InvalidServiceResponseError("it is a redirect"));
    expect(target.seen.connections).toBe(0);
  });

  test("cuts off an endless answer", async () => {
    const { url } = await serve(pourForever);
    await expect(download(url, patient)).rejects.toThrow(new InvalidServiceResponseError("it has over 262144 bytes"));
  });

  test("gives up on a server that says nothing, or stops halfway", async () => {
    for (const { url } of [await serveSilence(), await serve((response) => response.write("{"))]) {
      const late = new ServiceUnavailableError(url, "did not answer within 0.2 seconds");
      await expect(download(url, { ...patient, timeout: 200 })).rejects.toThrow(late.shortMessage);
    }
  });

  test("ends with its caller's reason when it is called off", async () => {
    const [controller, reason] = [new AbortController(), new Error("Enough.")];
    const { url } = await serve(() => controller.abort(reason));
    await expect(download(url, { ...patient, signal: controller.signal })).rejects.toBe(reason);
  });

  test("says that a server is down, has failed, or gave no JSON object", async () => {
    const down = await serveDown();
    await expect(download(down.url, patient)).rejects.toThrow(`The service at ${down.url} cannot be reached.`);
    const failed = await serve((response) => response.writeHead(502).end("<html>"));
    await expect(download(failed.url, patient)).rejects.toThrow(
      new ServiceUnavailableError(failed.url, "answered with status 502"),
    );
    const deep = await serve((response) => response.end("[".repeat(100_000) + "]".repeat(100_000)));
    await expect(requestObject(deep.url, patient)).rejects.toThrow(
      new InvalidServiceResponseError("it is not a JSON object"),
    );
  });
});

test("outside a dev chain no connection is made to loopback, by its address or by a name that leads there", async () => {
  const { port, seen } = await serveDown();
  const lookup = vi
    .spyOn(dns, "lookup")
    .mockImplementation(((_: string, __: object, done: CallableFunction) =>
      done(null, [{ address: "127.0.0.1", family: 4 }])) as never);
  onTestFinished(() => lookup.mockRestore());

  for (const host of ["127.0.0.1", "relay.example"]) {
    const refused = download(`https://${host}:${port}`, { ...patient, chainId: ARBITRUM });
    await expect(refused).rejects.toThrow(new UnsafeUrlError("notGlobal"));
  }

  expect(lookup.mock.calls.map(([host]) => host)).toEqual(["relay.example"]);
  expect(seen.connections).toBe(0);
});

test("a contract cannot have the client fetch a URL by reverting with OffchainLookup", async () => {
  const { url, seen } = await serveDown();
  const address = await nextContract();
  const abi = parseAbi(["error OffchainLookup(address, string[], bytes, bytes4, bytes)"]);
  const revert = encodeErrorResult({ abi, args: [address, [url], "0x", "0x00000000", "0x"] });
  await deploy(giving(revert, REVERT));
  const client = node;

  await expect(toRemoteAccount({ client, address })).rejects.toThrow('"entryPoint" reverted');
  await expect(getAuthenticationInfo({ client, address })).rejects.toThrow('"getAuthenticationInfo" reverted');
  await expect(toCodeService({ client, provider: address })).rejects.toThrow('"getMetadata" reverted');
  await expect(getSessions({ client, address })).rejects.toThrow('"getSessionRange" reverted');
  const [opening, approver] = [{ client: publicClient, deployment, approvers: [] }, newEcdsa()];
  await expect(toStileAccount({ ...opening, address })).rejects.toThrow('"entryPoint" reverted');
  await expect(toSessionAccount({ ...opening, address, sessionId: 0, approver })).rejects.toThrow(
    '"entryPoint" reverted',
  );
  const byFactory = { deployment: { ...deployment, factory: address }, config: { firstFactors: [approver.factor] } };
  await expect(toStileAccount({ ...opening, ...byFactory })).rejects.toThrow(`these settings: ${revert.slice(0, 10)}`);
  expect(seen.connections).toBe(0);

  await expect(node.call({ to: address })).rejects.toThrow();
  expect(seen.connections, "viem by itself does fetch it").toBeGreaterThan(0);
});

test("a contract's answer is decoded up to 64 KiB, and refused beyond", async () => {
  const readZeros = async (length: number) => {
    const address = await nextContract();
    // PUSH3 length, PUSH0, RETURN
    await deploy(concat(["0x62", numberToHex(length, { size: 3 }), "0x5f", RETURN]));
    return getAuthenticationInfo({ client: node, address });
  };

  expect(await readZeros(65_536)).toEqual([]);
  await expect(readZeros(65_537)).rejects.toThrow("The contract returns over 65536 bytes.");
});

test("a stranger's text is shown as one line, with nothing hidden", () => {
  expect(printable("a\nb\u202Ec\u200Bd\u001B[2J é😀")).toBe("a�b�c�d�[2J é😀");
  expect(printable("abcdef", 4)).toBe("abc…");
});
