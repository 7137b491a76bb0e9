// A Merkle tree by the recursive definitions of RFC 9162, section 2.1. It shares no code with the engine.
import { createHash } from 'node:crypto';

const hash = (...parts: Uint8Array[]): Uint8Array => createHash('sha256').update(Buffer.concat(parts)).digest();

export const naiveLeaf = (entry: Uint8Array) => hash(Uint8Array.of(0), entry);
export const naiveNode = (left: Uint8Array, right: Uint8Array) => hash(Uint8Array.of(1), left, right);

/** The entries before and after the largest power of two below their number. */
function split(entries: Uint8Array[]) {
  let at = 1;
  while (at * 2 < entries.length) at *= 2;
  return [entries.slice(0, at), entries.slice(at)] as const;
}

export function treeRoot(entries: Uint8Array[]): Uint8Array {
  if (entries.length === 0) return hash();
  if (entries.length === 1) return naiveLeaf(entries[0]!);
  const [left, right] = split(entries);
  return naiveNode(treeRoot(left), treeRoot(right));
}

export function inclusionPath(entries: Uint8Array[], index: number): Uint8Array[] {
  if (entries.length === 1) return [];
  const [left, right] = split(entries);
  return index < left.length
    ? [...inclusionPath(left, index), treeRoot(right)]
    : [...inclusionPath(right, index - left.length), treeRoot(left)];
}

/** Proves that the first `oldSize` entries are the start of `entries`. */
export function consistencyPath(entries: Uint8Array[], oldSize: number, rootIsKnown = true): Uint8Array[] {
  if (oldSize === entries.length) return rootIsKnown ? [] : [treeRoot(entries)];
  const [left, right] = split(entries);
  return oldSize <= left.length
    ? [...consistencyPath(left, oldSize, rootIsKnown), treeRoot(right)]
    : [...consistencyPath(right, oldSize - left.length, false), treeRoot(left)];
}

/** Distinct entries to fill a log with. */
export function fillerEntries(size: number, label = 'entry'): Uint8Array[] {
  return Array.from({ length: size }, (_, index) => Buffer.from(`${label} ${index}`));
}
