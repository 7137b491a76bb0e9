// Readers for the loosely typed members of Receiz's JSON. Each gives undefined for a value that is not of its kind.
import { sha256Hex } from '../../crypto/hash.ts';
import { jcs } from '../../encoding/jcs.ts';
import { type Json, type JsonObject, asString, isJsonObject } from '../../encoding/json.ts';

type Member = Json | undefined;

export function nonBlank(value: Member): string | undefined {
  return asString(value)?.trim() ? asString(value) : undefined;
}

/** Trimmed and in lower case. */
export function hexOf(value: Member, digits = 64): string | undefined {
  const text = asString(value)?.trim().toLowerCase();
  return text?.length === digits && /^[0-9a-f]+$/.test(text) ? text : undefined;
}

/** Exactly 64 lower-case hex digits. */
export function isDigest(value: Member): boolean {
  return value !== undefined && hexOf(value) === value;
}

export function isCount(value: Member): value is number {
  return typeof value === 'number' && Number.isSafeInteger(value) && value >= 0;
}

/** Whole milliseconds, from a number or a numeric string. */
export function millisecondsOf(value: Member): number | undefined {
  const number = typeof value === 'number' || nonBlank(value) ? Number(value) : NaN;
  return Number.isFinite(number) ? Math.trunc(number) : undefined;
}

/** Returns `{}` if the value is not an object, so that all its members read as undefined. */
export function membersOf(value: Member): JsonObject {
  return isJsonObject(value) ? value : {};
}

export type Shape = Record<string, (value: Member) => unknown>;

/** Whether the value has the members of `shape` and no others, each passing its test. */
export function hasShape(value: Member, shape: Shape): value is JsonObject {
  const tests = Object.entries(shape);
  return (
    isJsonObject(value) &&
    Object.keys(value).length === tests.length &&
    tests.every(([name, test]) => Object.hasOwn(value, name) && test(value[name]))
  );
}

export function hashOf(value: JsonObject): string {
  return sha256Hex(jcs(value));
}
