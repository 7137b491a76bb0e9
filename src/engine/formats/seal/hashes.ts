// The hashes of supplied files, and of lists of them.
import { groupBy, mapConcurrently } from '../../collections.ts';
import { type MalformedError, asMalformed, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { inFile } from '../../limits.ts';
import { DIGESTS, digestOf } from '../../pairing/want.ts';
import { type HashList, hashOfList, parseHashList } from './hash-list.ts';
import type { RunFile } from './run.ts';

export async function groupByHash(
  files: readonly EvidenceFile[],
  hashOf: (file: EvidenceFile) => Promise<string | undefined>,
): Promise<Map<string | undefined, EvidenceFile[]>> {
  const hashes = new Map(await mapConcurrently(files, async (file) => [file, await hashOf(file)] as const));
  return groupBy(files, (file) => hashes.get(file));
}

/** Returns a file's SHA-256 in hex. Undefined for a damaged archive entry, which therefore matches nothing. */
export function hashOrUndefined(file: EvidenceFile): Promise<string | undefined> {
  return digestOf(file, { of: DIGESTS['SHA-256'] });
}

export function readHashList(file: EvidenceFile): Promise<HashList | MalformedError> {
  return inFile(file.path, () => file.text().then(parseHashList)).catch(asMalformed);
}

/** Returns the hash that a record would hold for the list in this file. */
export async function hashOfListIn(file: EvidenceFile): Promise<string | undefined> {
  const list = orUndefined(await readHashList(file));
  return list && hashOfList(list);
}

/** Returns the hash that a record would hold for this set of files. */
export async function hashOfFiles(files: readonly RunFile[]): Promise<string> {
  return hashOfList(await rebuildList(files));
}

export async function rebuildList(files: readonly RunFile[]): Promise<HashList> {
  const hashes = await mapConcurrently(files, ({ file }) => hashOrUndefined(file));
  const list = new Map<string, string>();
  for (const [index, { name }] of files.entries()) {
    const hash = hashes[index] ?? '';
    const namesake = list.get(name);
    // If two names differ only in Unicode form, keep both hashes, so that one file cannot hide the other.
    list.set(name, namesake === undefined ? hash : `${namesake},${hash}`);
  }
  return list;
}
