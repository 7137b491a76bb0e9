import { sha256Hex } from '../../crypto/hash.ts';
import { isJsonObject, parseJson } from '../../encoding/json.ts';
import { MalformedError } from '../../errors.ts';
import { canonicalObject } from './canonical-json.ts';

/** SHA-256 in hex, by path. */
export type HashList = ReadonlyMap<string, string>;

export const EMPTY_LIST_HASH = hashOfList(new Map());

export function hashOfList(list: HashList): string {
  return sha256Hex(canonicalObject(list));
}

export function parseHashList(text: string): HashList {
  const json = parseJson(text);
  const entries = isJsonObject(json) ? Object.entries(json) : undefined;
  if (!entries?.every((entry): entry is [string, string] => typeof entry[1] === 'string')) {
    throw new MalformedError('it is not a list of paths and hashes');
  }
  return new Map(entries);
}

/** Puts paths in NFC and hashes in lower case, which is the form in which files are compared. */
export function normalizeList(list: HashList): HashList {
  const normal = new Map<string, string>();
  for (const [path, hash] of list) normal.set(path.normalize('NFC'), hash.toLowerCase());
  return normal;
}
