// The same rules among pieces of evidence, such as a receipt and its statement. These are often filed apart, so no
// folder keeps them to itself.
import { mapConcurrently, unique } from '../collections.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { enforce } from '../limits.ts';
import { CHEAP_TRIALS } from './by-content.ts';
import { nearest } from './layout.ts';

interface Located {
  file: EvidenceFile;
}

/** The lists that these give should be the same ones each time, which keeps `nearest` quick. */
export interface Ties<Piece, Owner> {
  /** The owners that the piece is about, by a digest. */
  byDigest?: (piece: Piece) => readonly Owner[] | undefined;
  /** For a piece whose owner only a trial can tell. */
  trialOf?: (piece: Piece) => ((owner: Owner) => Promise<boolean>) | undefined;
  /** The owners that are named like it. The nearest counts, where that is one. */
  byName?: (piece: Piece) => (readonly Owner[] | undefined)[];
  /** Those that answer for a piece which nothing ties to them, where only one is near it. The default is all. */
  answering?: readonly Owner[];
  /** Equal for copies of one owner. */
  identityOf?: (owner: Owner) => unknown;
}

/** Each piece's owners. One that fits none goes to the owner that it was plainly meant for, whose check will object. */
export async function tie<Piece extends Located, Owner extends Located>(
  pieces: readonly Piece[],
  owners: readonly Owner[],
  { byDigest, trialOf, byName, answering = owners, identityOf = (owner) => owner }: Ties<Piece, Owner>,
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
        [...(byName?.(piece) ?? []), answering].reduce<Owner[] | undefined>(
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
  // Owners that have found a piece move to the back, so files that lie in the same order pair at the first try.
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
