import { fromBase64 } from './bytes.ts';
import { type Json, type JsonObject, asString, isJsonObject } from './json.ts';

/** The value below these member names, or undefined where the document has another shape. */
export function valueAt(json: Json | undefined, ...names: string[]): Json | undefined {
  let value = json;
  for (const name of names) value = isJsonObject(value) && Object.hasOwn(value, name) ? value[name] : undefined;
  return value;
}

export function textAt(json: Json | undefined, ...names: string[]): string | undefined {
  const value = valueAt(json, ...names);
  return typeof value === 'string' ? value : undefined;
}

export function numberAt(json: Json | undefined, ...names: string[]): number | undefined {
  const value = valueAt(json, ...names);
  return typeof value === 'number' ? value : undefined;
}

/** Base64, which may have line breaks. Undefined for anything else. */
export function bytesAt(json: Json | undefined, ...names: string[]): Uint8Array | undefined {
  const text = textAt(json, ...names);
  return text === undefined ? undefined : fromBase64(text.replace(/[\r\n]/g, ''));
}

/** Empty where there is no list. */
export function listAt(json: Json | undefined, ...names: string[]): Json[] {
  const value = valueAt(json, ...names);
  return Array.isArray(value) ? value : [];
}

/** Empty where there is no object. */
export function objectAt(json: Json | undefined, ...names: string[]): JsonObject {
  const value = valueAt(json, ...names);
  return isJsonObject(value) ? value : {};
}

/** For display: text as it is, and any other value as JSON. */
export function toDisplayText(value: Json | undefined): string {
  return typeof value === 'string' ? value : value === undefined ? '' : JSON.stringify(value);
}

/** A whole number from 0 up, given as a number or in digits. */
export function asBigCount(value: Json | undefined): bigint | undefined {
  if (typeof value === 'number') return Number.isSafeInteger(value) && value >= 0 ? BigInt(value) : undefined;
  const digits = asString(value)?.trim() ?? '';
  return /^\d{1,1000}$/.test(digits) ? BigInt(digits) : undefined;
}
