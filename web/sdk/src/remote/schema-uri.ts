// An authenticator's schema, from wherever its metadata says that it is.

import { type Client, concatBytes, hexToBytes, stringToBytes } from "viem";
import { base64UrlToHex } from "../bytes.js";
import { download } from "../untrusted/http.js";
import { InvalidSchemaError } from "./errors.js";
import type { Line } from "./relay.js";
import { MAX_SCHEMA_BYTES, parseSchema, type RequestSchema } from "./schema.js";
import { readWeb3Uri } from "./web3-uri.js";

/** `source` is JSON, or an `https:`, `data:` or `web3:` URI of some. */
export async function loadSchema(client: Client, line: Line, source: string): Promise<RequestSchema> {
  const text = source.trim();
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(text)?.[1]?.toLowerCase();
  if (!scheme) return parseSchema(stringToBytes(text));
  if (scheme === "data") return parseSchema(readDataUri(text));
  if (scheme === "web3") return parseSchema(await readWeb3Uri(client, line.chainId, text));
  return parseSchema(await download(text, { ...line, maxBytes: MAX_SCHEMA_BYTES }));
}

/** RFC 2397. The media type is not looked at. */
export function readDataUri(uri: string): Uint8Array {
  const comma = uri.indexOf(",");
  if (comma < 0) throw new InvalidSchemaError("its data: URI has no comma");
  const pieces = uri.slice(comma + 1).split(/%([\da-f]{2})/i);
  const bytes = concatBytes(
    pieces.map((piece, index) => (index % 2 ? hexToBytes(`0x${piece}`) : stringToBytes(piece))),
  );
  if (!/;base64$/i.test(uri.slice(0, comma))) return bytes;
  try {
    return hexToBytes(base64UrlToHex(new TextDecoder().decode(bytes)));
  } catch (error) {
    throw new InvalidSchemaError("its data: URI is not in base64", error);
  }
}
