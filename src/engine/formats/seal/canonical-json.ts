import { type Json, JsonNumber, isJsonObject } from '../../encoding/json.ts';

/** Names sorted by code point, no white space, numbers as written, and only `"`, `\` and control characters escaped. */
export function canonicalJson(value: Json<JsonNumber> | undefined): string {
  if (value instanceof JsonNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  if (!isJsonObject(value)) return JSON.stringify(value);
  return canonicalObject(Object.entries(value));
}

/** Writes an object from members with distinct names, so that a large list need not be made an object first. */
export function canonicalObject(members: Iterable<[name: string, value: Json<JsonNumber> | undefined]>): string {
  const sorted = [...members].sort(([a], [b]) => byCodePoint(a, b));
  return `{${sorted.map(([name, value]) => `${JSON.stringify(name)}:${canonicalJson(value)}`).join(',')}}`;
}

/** The two forms that other issuers sign: with non-ASCII text as it is, and escaped as Python does by default. */
export function canonicalVariants(value: Json<JsonNumber>): string[] {
  const raw = canonicalJson(value);
  const escaped = raw.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return raw === escaped ? [raw] : [raw, escaped];
}

/** JavaScript's own order is by UTF-16 unit, which puts characters beyond U+FFFF before U+E000. */
function byCodePoint(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}
