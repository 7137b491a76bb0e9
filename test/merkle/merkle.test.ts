import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toHex } from '../../src/engine/encoding/bytes.ts';
import { MalformedError, attempt, orUndefined } from '../../src/engine/errors.ts';
import { leafHash, walkConsistency, walkInclusion } from '../../src/engine/witness/merkle.ts';
import { consistencyPath, fillerEntries, inclusionPath, naiveLeaf, naiveNode, treeRoot } from '../support/merkle.ts';
import { seeded } from '../support/property.ts';

const RUNS = seeded(200);

/** A log, and one place in it. */
const places = fc
  .tuple(fc.integer({ min: 1, max: 140 }), fc.nat(), fc.string())
  .map(([size, pick, label]) => ({ entries: fillerEntries(size, label), at: pick % size }));

function damaged(path: Uint8Array[], pick: number) {
  const extra = naiveLeaf(Uint8Array.of(pick % 256));
  if (path.length === 0) return [[extra]];
  const at = pick % path.length;
  const flipped = Uint8Array.from(path[at]!, (byte, index) => (index === pick % 32 ? byte ^ 1 : byte));
  const cut = path[at]!.subarray(1);
  return [path.with(at, flipped), path.with(at, cut), path.toSpliced(at, 1), path.toSpliced(at, 0, extra)];
}

function rootOf(walk: () => { root: Uint8Array }) {
  const walked = orUndefined(attempt(walk));
  return walked && toHex(walked.root);
}

describe('inclusion', () => {
  test('a true proof leads to the root by the sides that it reports, and a damaged one does not', () => {
    const property = fc.property(places, fc.nat(), ({ entries, at }, pick) => {
      const expected = toHex(treeRoot(entries));
      const leaf = leafHash(entries[at]!);
      const proof = { size: BigInt(entries.length), index: BigInt(at), path: inclusionPath(entries, at) };
      const { root, steps } = walkInclusion(leaf, proof);
      expect(toHex(root)).toBe(expected);
      const drawn = steps.reduce(
        (node, { side, hash }) => (side === 'left' ? naiveNode(hash, node) : naiveNode(node, hash)),
        leaf,
      );
      expect(toHex(drawn)).toBe(expected);
      for (const path of damaged(proof.path, pick)) {
        expect(rootOf(() => walkInclusion(leaf, { ...proof, path }))).not.toBe(expected);
      }
      expect(rootOf(() => walkInclusion(leaf, { ...proof, index: proof.index + 1n }))).not.toBe(expected);
    });
    fc.assert(property, RUNS);
  });

  test('neighbouring positions stay apart in a log of 2^64 - 1 entries', () => {
    const path = fillerEntries(64).map(naiveLeaf);
    const sides = (index: bigint, length: number) =>
      walkInclusion(path[0]!, { size: 2n ** 64n - 1n, index, path: path.slice(0, length) }).steps.map(
        ({ side }) => side,
      );
    expect(sides(2n ** 63n, 64)).toEqual([...Array(63).fill('right'), 'left']);
    expect(sides(2n ** 63n + 1n, 64)).toEqual(['left', ...Array(62).fill('right'), 'left']);
    expect(sides(2n ** 64n - 2n, 63)).toEqual(Array(63).fill('left'));
  });

  test.each([
    [0n, 0n, 0],
    [1n, -1n, 0],
    [1n, 1n, 0],
    [2n ** 64n, 0n, 64],
  ])('size %s with index %s is refused', (size, index, length) => {
    const path = fillerEntries(length).map(naiveLeaf);
    expect(() => walkInclusion(naiveLeaf(Uint8Array.of()), { size, index, path })).toThrow(MalformedError);
  });
});

describe('consistency', () => {
  test('a true proof leads from the old root to the new, and a damaged one or another history does not', () => {
    const property = fc.property(places, fc.nat(), ({ entries, at }, pick) => {
      const expected = toHex(treeRoot(entries));
      const earlier = entries.slice(0, at + 1);
      const path = consistencyPath(entries, earlier.length);
      const proof = { oldSize: BigInt(earlier.length), newSize: BigInt(entries.length), path };
      expect(rootOf(() => walkConsistency(treeRoot(earlier), proof))).toBe(expected);
      for (const other of damaged(path, pick)) {
        expect(rootOf(() => walkConsistency(treeRoot(earlier), { ...proof, path: other }))).not.toBe(expected);
      }
      const rewritten = earlier.with(pick % earlier.length, Uint8Array.of(0));
      expect(rootOf(() => walkConsistency(treeRoot(rewritten), proof))).not.toBe(expected);
    });
    fc.assert(property, RUNS);
  });

  test.each([
    [0n, 0n],
    [0n, 1n],
    [2n, 1n],
    [3n, 4n],
  ])('an empty proof from size %s to %s is refused', (oldSize, newSize) => {
    expect(() => walkConsistency(treeRoot([]), { oldSize, newSize, path: [] })).toThrow(MalformedError);
  });
});
