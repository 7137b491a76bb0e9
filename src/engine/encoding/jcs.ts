import { type Json, isJsonObject } from './json.ts';

/**
 * Canonical JSON (RFC 8785): no white space, names sorted by UTF-16 unit, strings and numbers as ECMAScript writes
 * them. Members that are undefined are left out.
 */
export function jcs(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(jcs).join(',')}]`;
  if (!isJsonObject(value)) return JSON.stringify(value);
  const members = Object.keys(value)
    .sort()
    .flatMap((name) => {
      const member = value[name];
      return member === undefined ? [] : `${JSON.stringify(name)}:${jcs(member)}`;
    });
  return `{${members.join(',')}}`;
}
