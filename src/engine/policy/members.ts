// Helpers that all policy dialects use for reading: kinds of value, and errors that name the member and the fix.
import type { Json, JsonObject } from '../encoding/json.ts';
import { quote } from '../encoding/wording.ts';
import { MalformedError } from '../errors.ts';

export interface ValueKind {
  /** Completes "must be …". */
  wanted: string;
  fits(value: Json): boolean;
}

export const BOOLEAN: ValueKind = { wanted: 'true or false', fits: (value) => typeof value === 'boolean' };
export const TEXT: ValueKind = { wanted: 'text in quotation marks', fits: (value) => typeof value === 'string' };
export const NUMBER: ValueKind = { wanted: 'a number, without quotation marks', fits: Number.isFinite };
export const COUNT: ValueKind = {
  wanted: 'a whole number, 0 or more',
  fits: (value) => Number.isInteger(value) && Number(value) >= 0,
};
export const TEXTS: ValueKind = {
  wanted: 'a list of texts, such as ["one", "two"]',
  fits: (value) => Array.isArray(value) && value.every((item) => TEXT.fits(item)),
};

export function requireKind(name: string, value: Json | undefined, kind: ValueKind): void {
  if (value !== undefined && !kind.fits(value)) throw new MalformedError(`${quote(name)} must be ${kind.wanted}`);
}

export function requireKinds(json: JsonObject, kinds: Record<string, ValueKind>): void {
  for (const [name, kind] of Object.entries(kinds)) requireKind(name, json[name], kind);
}

/** `what` completes "is not …", and `otherwise` is the fix where no known name is close. */
export function unknownNameError(
  name: string,
  known: readonly string[],
  what: string,
  otherwise: string,
): MalformedError {
  const meant = findSimilarName(name, known);
  return new MalformedError(`${quote(name)} is not ${what}. ${meant ? `Correct it to ${quote(meant)}` : otherwise}`);
}

/** The known name that `name` is probably a misspelling of, if any. */
export function findSimilarName(name: string, known: readonly string[]): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');
  const within = (edits: number): string | undefined =>
    known.find((other) => other.length > 2 * edits && isWithinEdits(plain(name), plain(other), edits));
  return within(0) ?? within(1) ?? within(2);
}

function isWithinEdits(a: string, b: string, edits: number): boolean {
  if (a === b) return true;
  if (a[0] === b[0]) return isWithinEdits(a.slice(1), b.slice(1), edits);
  const rest = (fromA: number, fromB: number): boolean => isWithinEdits(a.slice(fromA), b.slice(fromB), edits - 1);
  const swapped = a[0] === b[1] && a[1] === b[0];
  return edits > 0 && (rest(1, 1) || rest(1, 0) || rest(0, 1) || (swapped && rest(2, 2)));
}
