import { bytesToHex, concat, type Hex, hexToBytes, size } from "viem";

/** LEB128. */
export function varint(value: number): Hex {
  const bytes = [];
  let rest = value;
  for (; rest >= 0x80; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  return bytesToHex(Uint8Array.of(...bytes, rest));
}

/** `data` after its length. */
export function sized(data: Hex): Hex {
  return concat([varint(size(data)), data]);
}

/** One character for each byte, so that an index into the text is an offset into the bytes. */
export function hexToBinary(hex: Hex): string {
  return Array.from(hexToBytes(hex), (byte) => String.fromCharCode(byte)).join("");
}

export function binaryToHex(text: string): Hex {
  return bytesToHex(Uint8Array.from(text, (character) => character.charCodeAt(0)));
}

export function hexToBase64Url(hex: Hex): string {
  return btoa(hexToBinary(hex)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export function base64UrlToHex(text: string): Hex {
  return binaryToHex(atob(text.replaceAll("-", "+").replaceAll("_", "/")));
}

export function hexToBuffer(hex: Hex): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(hexToBytes(hex));
}

export function bufferToHex(buffer: ArrayBuffer): Hex {
  return bytesToHex(new Uint8Array(buffer));
}

export function randomHex(length: number): Hex {
  return bytesToHex(crypto.getRandomValues(new Uint8Array(length)));
}
