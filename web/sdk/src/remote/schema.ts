// The subset of JSON Schema that an authenticator may publish. It has no references and no patterns, so no schema
// can make a check take long.

import { isCount, isListOf, isObject, isText, type JsonObject, parseObject, printable } from "../untrusted/values.js";
import { InvalidAuthenticationRequestError, InvalidSchemaError } from "./errors.js";
import { type PublicJwk, readPublicJwk } from "./jwe.js";

export const MAX_SCHEMA_BYTES = 16 * 1024;
const MAX_DEPTH = 16;
/** The envelope's own field, which exists only once a request has been checked and sealed. */
const ENVELOPE = "encryptedData";

const ANNOTATIONS = [
  ...["$schema", "$id", "$comment", "title", "description", "default", "examples"],
  ...["deprecated", "readOnly", "writeOnly", "format"],
];

const TYPES = {
  null: (value: unknown) => value === null,
  boolean: (value: unknown) => typeof value === "boolean",
  number: (value: unknown) => typeof value === "number",
  integer: Number.isInteger,
  string: isText,
  array: Array.isArray,
  object: isObject,
};
type TypeName = keyof typeof TYPES;

const isTypeName = (value: unknown): value is TypeName => isText(value) && Object.hasOwn(TYPES, value);
const isRule = (value: unknown) => typeof value === "boolean" || isObject(value);

/** What each keyword's value must be. */
const KEYWORDS: Record<string, (value: unknown) => boolean> = {
  type: (value) => isTypeName(value) || (isListOf(value, isTypeName) && value.length > 0),
  properties: (value) => isObject(value) && Object.values(value).every(isRule),
  required: (value) => isListOf(value, isText),
  additionalProperties: isRule,
  items: isRule,
  enum: Array.isArray,
  const: () => true,
  minLength: isCount,
  maxLength: isCount,
  minItems: isCount,
  maxItems: isCount,
  $e2ee: (value) => typeof value === "boolean",
  $e2eeKey: (value) => readPublicJwk(value) !== undefined,
};

type Rule = boolean | Keywords;
type Keywords = Partial<Record<"minLength" | "maxLength" | "minItems" | "maxItems", number>> & {
  type?: TypeName | TypeName[];
  properties?: Record<string, Rule>;
  required?: string[];
  additionalProperties?: Rule;
  items?: Rule;
  enum?: unknown[];
  const?: unknown;
  $e2ee?: boolean;
};

export type RequestSchema = {
  readonly root: Keywords;
  /** The request's fields that it names, and those of them that are to be encrypted to `key`. */
  readonly fields: readonly string[];
  readonly encrypted: readonly string[];
  readonly key: PublicJwk | undefined;
};

export function parseSchema(source: Uint8Array): RequestSchema {
  if (source.length > MAX_SCHEMA_BYTES) throw new InvalidSchemaError(`it has over ${MAX_SCHEMA_BYTES} bytes`);
  const json = parseObject(source);
  if (!json) throw new InvalidSchemaError("it is not a JSON object in UTF-8");
  if (isDeeper(json, MAX_DEPTH)) throw new InvalidSchemaError(`it has over ${MAX_DEPTH} levels`);
  checkKeywords(json, "$e2eeKey", true);
  const { properties = {}, required = [] } = json as Keywords;
  const fields = Object.keys(properties);
  const encrypted = fields.filter((name) => Object(properties[name]).$e2ee === true);
  const key = readPublicJwk(json.$e2eeKey);
  if (encrypted.length > 0 && !key) throw malformed("$e2eeKey");
  return { root: { ...json, required: required.filter((name) => name !== ENVELOPE) }, fields, encrypted, key };
}

export function checkRequest({ root }: RequestSchema, request: JsonObject): void {
  check(root, request, "");
}

/** Only the root may have `$e2eeKey`, and only its properties `$e2ee`: `extension` is the one allowed here. */
function checkKeywords(rule: unknown, extension?: string, isRoot = false): void {
  if (!isObject(rule)) return;
  for (const [keyword, value] of Object.entries(rule)) {
    if (ANNOTATIONS.includes(keyword)) continue;
    if (!Object.hasOwn(KEYWORDS, keyword) || (keyword.startsWith("$") && keyword !== extension)) {
      throw new InvalidSchemaError(`"${printable(keyword, 40)}" is not supported there`);
    }
    if (!KEYWORDS[keyword]?.(value)) throw malformed(keyword);
  }
  for (const [name, inner] of Object.entries(rule.properties ?? {})) {
    checkKeywords(inner, isRoot && name !== ENVELOPE ? "$e2ee" : undefined);
  }
  checkKeywords(rule.additionalProperties);
  checkKeywords(rule.items);
}

function check(rule: Rule, value: unknown, path: string): void {
  if (rule === true) return;
  if (rule === false) throw misfit(path, "is not allowed");
  const ensure = (holds: boolean, fault: string, at = path) => {
    if (!holds) throw misfit(at, fault);
  };
  const ensureCount = (count: number, unit: string, min = 0, max = Number.POSITIVE_INFINITY) => {
    ensure(count >= min, `has fewer than ${min} ${unit}`);
    ensure(count <= max, `has more than ${max} ${unit}`);
  };

  const types = [rule.type ?? []].flat();
  ensure(
    types.length === 0 || types.some((type) => TYPES[type](value)),
    `is not of type ${[...new Set(types)].join(" or ")}`,
  );
  ensure(rule.enum?.some((allowed) => isEqual(allowed, value)) ?? true, "is none of the allowed values");
  ensure(!("const" in rule) || isEqual(rule.const, value), "is not the required value");
  if (isText(value)) ensureCount([...value].length, "characters", rule.minLength, rule.maxLength);
  if (Array.isArray(value)) {
    ensureCount(value.length, "items", rule.minItems, rule.maxItems);
    for (const [index, item] of value.entries()) check(rule.items ?? true, item, `${path}[${index}]`);
  }
  if (isObject(value)) {
    const { properties = {}, required = [], additionalProperties = true } = rule;
    const pathOf = (name: string) => (path ? `${path}.${name}` : name);
    for (const name of required) ensure(Object.hasOwn(value, name), "is missing", pathOf(name));
    for (const [name, member] of Object.entries(value)) {
      check(Object.hasOwn(properties, name) ? (properties[name] as Rule) : additionalProperties, member, pathOf(name));
    }
  }
}

/** It goes no deeper than `known`, which is part of a schema. */
function isEqual(known: unknown, value: unknown): boolean {
  if (!isNested(known) || !isNested(value)) return known === value;
  const names = Object.keys(known);
  if (Array.isArray(known) !== Array.isArray(value) || names.length !== Object.keys(value).length) return false;
  return names.every((name) => Object.hasOwn(value, name) && isEqual(known[name], value[name]));
}

function isDeeper(value: unknown, levels: number): boolean {
  return isNested(value) && (levels === 0 || Object.values(value).some((inner) => isDeeper(inner, levels - 1)));
}

function isNested(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null;
}

function misfit(path: string, fault: string) {
  return new InvalidAuthenticationRequestError(`${path ? printable(path, 80) : "it"} ${fault}`);
}

function malformed(keyword: string) {
  return new InvalidSchemaError(`its "${keyword}" is missing or malformed`);
}
