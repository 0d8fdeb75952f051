// An AuthenticationRequest on its way through a relay: the `$e2ee` fields travel together in `encryptedData`.

import type { Hex } from "viem";
import type { JsonObject } from "../untrusted/values.js";
import { InvalidAuthenticationRequestError } from "./errors.js";
import { seal, unseal } from "./jwe.js";
import { checkRequest, type RequestSchema } from "./schema.js";

export async function sealRequest(schema: RequestSchema, request: JsonObject): Promise<JsonObject> {
  checkRequest(schema, request);
  const fields = Object.entries(request);
  const secret = fields.filter(([name]) => schema.encrypted.includes(name));
  if (!schema.key || secret.length === 0) return request;
  const clear = fields.filter(([name]) => !schema.encrypted.includes(name));
  return { ...Object.fromEntries(clear), encryptedData: await seal(Object.fromEntries(secret), schema.key) };
}

/** The fields that were encrypted. They come first, since a refusal of the rest is sealed to the reply key in them. */
export async function unsealRequest({ encryptedData }: JsonObject, key: Hex): Promise<JsonObject> {
  const secret = encryptedData === undefined ? {} : await unseal(encryptedData, key);
  if (!secret) throw new InvalidAuthenticationRequestError("its encryptedData is not a JWE to this authenticator");
  return secret;
}

/** The whole request, if it fits the schema. */
export function mergeRequest(schema: RequestSchema, received: JsonObject, secret: JsonObject): JsonObject {
  const { encryptedData: _, ...clear } = received;
  const exposed = schema.encrypted.find((name) => Object.hasOwn(clear, name));
  if (exposed) throw new InvalidAuthenticationRequestError(`its ${exposed} was not encrypted`);
  if (Object.keys(secret).some((name) => Object.hasOwn(clear, name))) {
    throw new InvalidAuthenticationRequestError("it has a field twice");
  }
  const request = { ...clear, ...secret };
  checkRequest(schema, request);
  return request;
}
