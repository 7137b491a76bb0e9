// Applies the pairing rules between pieces of evidence, such as a receipt (the "piece") and its statement (the
// "owner"). These are often stored apart, so a piece may be tied to an owner in any folder.
import { mapConcurrently, unique } from '../collections.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { enforce } from '../limits.ts';
import { CHEAP_TRIALS } from './by-content.ts';
import { nearest } from './layout.ts';

interface Located {
  file: EvidenceFile;
}

/**
 * The ways to find a piece's owner. Return the same arrays on each call, because `nearest` caches an index for each.
 */
export interface Ties<Piece, Owner> {
  /** The owners that the piece identifies by a digest. */
  byDigest?: (piece: Piece) => readonly Owner[] | undefined;
  /** Returns a test to run on each owner, for a piece whose owner can be found only by trying. */
  trialOf?: (piece: Piece) => ((owner: Owner) => Promise<boolean>) | undefined;
  /** Lists of owners whose names fit the piece, best list first. A list is used if it has exactly one nearest owner. */
  byName?: (piece: Piece) => (readonly Owner[] | undefined)[];
  /** Fallback owners for a piece that nothing else ties, used if exactly one is nearest. The default is all owners. */
  fallbackOwners?: readonly Owner[];
  /** Returns the same value for copies of one owner, so that they count as one. */
  identityOf?: (owner: Owner) => unknown;
}

/**
 * Finds each piece's owners. A piece that fits none goes to the owner that it was evidently meant for, if there is one,
 * so that the owner's check reports the mismatch.
 */
export async function tie<Piece extends Located, Owner extends Located>(
  pieces: readonly Piece[],
  owners: readonly Owner[],
  { byDigest, trialOf, byName, fallbackOwners = owners, identityOf = (owner) => owner }: Ties<Piece, Owner>,
): Promise<Map<Piece, readonly Owner[]>> {
  const soleAmong = (list: readonly Owner[] | undefined, { file }: Piece): Owner[] | undefined => {
    const near = nearest(list ?? [], file.path, (owner) => owner.file.path);
    return unique(near.map(identityOf)).length === 1 ? near : undefined;
  };
  const tied = new Map<Piece, readonly Owner[]>();
  const unproven = await mapConcurrently(
    pieces,
    async (piece) => {
      const exact = byDigest?.(piece);
      const likely =
        exact ??
        [...(byName?.(piece) ?? []), fallbackOwners].reduce<Owner[] | undefined>(
          (found, list) => found ?? soleAmong(list, piece),
          undefined,
        );
      tied.set(piece, likely ?? []);
      const trial = exact || owners.length < 2 ? undefined : trialOf?.(piece);
      return trial && !(likely?.[0] && (await trial(likely[0]))) ? [{ piece, trial, hasOwner: !!likely }] : [];
    },
    32,
  );

  const searching = unproven.flat();
  const isCheap = searching.length * owners.length <= CHEAP_TRIALS;
  // Move each matched owner to the back of the queue, so that files in the same order pair at the first try.
  const queue = new Set(owners);
  let trials = 0;
  for (const { piece, trial } of searching.filter(({ hasOwner }) => isCheap || !hasOwner)) {
    for (const owner of queue) {
      enforce('pairings', ++trials, 'Finding the statements of receipts that are not named after them');
      if (!(await trial(owner))) continue;
      tied.set(piece, [owner]);
      queue.delete(owner);
      queue.add(owner);
      break;
    }
  }
  return tied;
}
