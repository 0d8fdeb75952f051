// ERC-4804: a file that a contract serves. The contract is named by its address, on the account's own chain.

import {
  type Address,
  BaseError,
  type Client,
  concat,
  decodeAbiParameters,
  encodeAbiParameters,
  type Hex,
  hexToBytes,
  RpcRequestError,
  stringToHex,
  toFunctionSelector,
  zeroHash,
} from "viem";
import { lowercase } from "../factor.js";
import { isAnyAddress, isBytes } from "../untrusted/values.js";
import { InvalidSchemaError } from "./errors.js";

const AUTO_MODES = ["0x", zeroHash, stringToHex("auto", { size: 32 })];
const MANUAL_MODE = stringToHex("manual", { size: 32 });
/** Without one, ERC-4804 means Ethereum. */
const DEFAULT_CHAIN = "1";

export async function readWeb3Uri(client: Client, chainId: number, uri: string): Promise<Uint8Array> {
  const [, to, chain = DEFAULT_CHAIN, path = "/", query = ""] =
    /^web3:\/\/([^:/?#]*)(?::(\d+))?(\/[^?#]*)?(\?[^#]*)?(?:#.*)?$/is.exec(uri) ?? [];
  if (!isAnyAddress(to)) throw new InvalidSchemaError("its web3: URI does not name a contract by its address");
  if (Number(chain) !== chainId) throw new InvalidSchemaError(`its web3: URI is not on chain ${chainId}`);

  const mode = (await callContract(client, to, toFunctionSelector("resolveMode()"))) ?? "0x";
  if (mode !== MANUAL_MODE && !AUTO_MODES.includes(mode))
    throw new InvalidSchemaError("its contract's mode is unknown");
  const returned = await callContract(
    client,
    to,
    mode === MANUAL_MODE ? stringToHex(path + query) : autoCall(path, query),
  );
  try {
    return hexToBytes(decodeAbiParameters([{ type: "bytes" }], returned ?? "0x")[0]);
  } catch (error) {
    throw new InvalidSchemaError("its contract returns no file", error);
  }
}

/** `undefined` if it reverts. */
function callContract(client: Client, to: Address, data: Hex): Promise<Hex | undefined> {
  return client.request({ method: "eth_call", params: [{ to, data }, "latest"] }).then(lowercase, (error: unknown) => {
    if (error instanceof BaseError && error.walk((it) => it instanceof RpcRequestError)) return undefined;
    throw error;
  });
}

function autoCall(path: string, query: string): Hex {
  // That asks for the result as a JSON list, which is no schema.
  if (/[?&](returns|returnTypes)=/.test(query)) throw new InvalidSchemaError('its web3: URI has "returns"');
  if (path === "/") return "0x";
  const [method = "", ...segments] = path.slice(1).split("/");
  try {
    if (!/^[a-z_$][\w$]*$/i.test(method)) throw new Error("The method's name is malformed.");
    const parameters = segments.map(readArgument);
    const values = parameters.map(({ value }) => value);
    const selector = toFunctionSelector(`function ${method}(${parameters.map(({ type }) => type).join(",")})`);
    return concat([selector, encodeAbiParameters(parameters, values)]);
  } catch (error) {
    throw new InvalidSchemaError("its web3: URI is no call with plain arguments", error);
  }
}

/** `type!value`, or a value whose form gives its type. */
function readArgument(segment: string): { type: string; value: unknown } {
  const [, named, encoded = ""] = /^(?:([^!]*)!)?(.*)$/s.exec(segment) ?? [];
  const text = decodeURIComponent(encoded);
  const type = named?.replace(/^(u?int)$/, "$1256") ?? guessType(text);
  if (type === "string") return { type, value: text };
  if (type === "bool" && /^(true|false)$/.test(text)) return { type, value: text === "true" };
  if (/^u?int\d+$/.test(type) && /^-?\d+$/.test(text)) return { type, value: BigInt(text) };
  if (/^(address|bytes\d*)$/.test(type) && isBytes(text)) return { type, value: lowercase(text) };
  throw new Error("An argument is malformed, or is a name.");
}

function guessType(text: string): string {
  if (/^\d+$/.test(text)) return "uint256";
  return isBytes(text, 32) ? "bytes32" : isBytes(text, 20) ? "address" : "bytes";
}
