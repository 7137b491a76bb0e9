// Pairing by content: any file with the right bytes matches, whatever its name.
import { groupBy, mapConcurrently } from '../collections.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { enforce } from '../limits.ts';
import { nearest } from './layout.ts';
import type { Pairs } from './pairs.ts';
import { type Want, digestOf, isWanted } from './want.ts';

/** Files or evidence that are already paired are tried again only if that takes no more trials than this. */
export const CHEAP_TRIALS = 2000;

/** Pairs the wants that have a digest with the files that have that digest. */
export async function pairByDigest(wants: readonly Want[], pairs: Pairs): Promise<void> {
  const { layout } = pairs;
  // If every want is already met, hash only the unpaired files, which may be further copies.
  const isFree = (file: EvidenceFile): boolean =>
    !pairs.isTaken(file) && !layout.isEvidenceOrCompanion(file) && !layout.isWrapper(file);
  const isLoose = (file: EvidenceFile): boolean =>
    !layout.isListedFile(file) && !layout.isWrapper(file) && !pairs.differs(file);

  for (const [of, alike] of groupBy(wants, ({ digest }) => digest?.of)) {
    if (!of) continue;
    for (const [isList, group] of groupBy(alike, ({ by }) => by.isList)) {
      const isAnyAbsent = group.some((want) => pairs.isAbsent(want));
      const sizes = new Set(group.map(({ digest }) => digest?.size));
      const files = layout.drop.files.filter(
        (file) =>
          (sizes.has(undefined) || sizes.has(file.size)) && (isAnyAbsent ? !isList || isLoose(file) : isFree(file)),
      );
      if (files.length === 0) continue;
      const values = await mapConcurrently(files, (file) => digestOf(file, { of }));
      const filesOf = groupBy(files.entries(), ([index]) => values[index]);
      const supplied = new Set(files.map(({ size }) => size));
      const possibleBySize = group.filter(({ digest }) => digest?.size === undefined || supplied.has(digest.size));
      for (const [value, owners] of groupBy(possibleBySize, ({ digest }) => digest?.value)) {
        const copies = filesOf.get(value)?.map(([, file]) => file);
        if (copies) pairNearestCopies(copies, owners, isFree, pairs);
      }
    }
  }
}

/**
 * Pairs each unmet want with its nearest copy, and each unpaired copy with its nearest want. Pairing all with all would
 * make a million pairs from a thousand of each.
 */
function pairNearestCopies(
  copies: EvidenceFile[],
  wants: Want[],
  isFree: (file: EvidenceFile) => boolean,
  pairs: Pairs,
): void {
  const placeOf = ({ by }: Want): string => by.folders[0] ?? '';
  for (const want of wants) {
    const { matches, differs } = pairs.of(want);
    if (matches.length + differs.length > 0) continue;
    const copy = nearest(copies, placeOf(want), ({ path }) => path).find(
      (file) => !want.by.files.has(file) && (want.digest?.size ?? file.size) === file.size,
    );
    if (copy) pairs.add(want, copy, true);
  }
  for (const copy of copies.filter(isFree)) {
    const want = nearest(wants, copy.path, placeOf).find(({ digest }) => (digest?.size ?? copy.size) === copy.size);
    if (want) pairs.add(want, copy, true);
  }
}

/** Pairs the unmet wants that have no digest, by trying `fits` (a signature check) on one file after another. */
export async function pairByTrial(wants: readonly Want[], pairs: Pairs): Promise<void> {
  const searching = wants.filter((want) => !want.digest && want.fits && pairs.isAbsent(want));
  if (searching.length === 0) return;
  const files = pairs.layout.drop.files.filter(
    (file) => !pairs.layout.isWrapper(file) || pairs.layout.isEvidenceOrCompanion(file),
  );
  const free = new Set(files.filter((file) => !pairs.isTaken(file) && !pairs.layout.isEvidenceOrCompanion(file)));
  enforce('pairings', searching.length * free.size, 'Finding the files of signatures that are not named after them');
  const others = files.filter((file) => !free.has(file));
  for (const want of searching) {
    const isCheap = searching.length * others.length <= CHEAP_TRIALS;
    for (const file of [...free, ...(isCheap ? others : [])]) {
      if (!(await isWanted(want, file))) continue;
      pairs.add(want, file, true);
      if (free.delete(file)) others.push(file);
      break;
    }
  }
}
