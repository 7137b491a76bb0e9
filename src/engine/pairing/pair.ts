// Finds the files that each piece of evidence is about, for all formats at once. docs/reference/pairing.md has the
// rules.
import { filterConcurrently, groupBy, unique } from '../collections.ts';
import type { EvidenceFile } from '../intake/file.ts';
import { folderOf } from '../intake/paths.ts';
import { pairByDigest, pairByTrial } from './by-content.ts';
import { pairByName } from './by-name.ts';
import type { Layout } from './layout.ts';
import { Pairs } from './pairs.ts';
import type { Want } from './want.ts';

/** The most doubtful files recorded for one want: enough to name in a sentence. */
const MAX_DOUBTS = 5;

/** Looks for each want's file: by name, then by content, and last by assuming that a sole spare file was meant. */
export async function pair(wants: readonly Want[], layout: Layout): Promise<Pairs> {
  const pairs = new Pairs(layout);
  const sameNameFiles = await pairByName(wants, pairs);
  await pairByDigest(wants, pairs);
  await pairByTrial(wants, pairs);
  await pairSoleFiles(wants, pairs);
  // A good copy must not hide a changed one, so record a doubt for each unpaired file that has the same name.
  for (const { want, file } of sameNameFiles) {
    if (!pairs.isTaken(file) && (await layout.isOrdinary(file)))
      pairs.of(want).doubts.push({ file, reason: 'namesake' });
  }
  return pairs;
}

/**
 * If one spare file is of the right kind for just one unmet want, assumes that it was meant, and records that it
 * differs.
 */
async function pairSoleFiles(wants: readonly Want[], pairs: Pairs): Promise<void> {
  const guesses: { want: Want; file: EvidenceFile }[] = [];
  // An optional want's absence does not affect the verdict, so without a doubt a changed file would go unnoticed.
  const doubt = (want: Want, files: readonly EvidenceFile[]): void => {
    if (want.isOptional)
      for (const file of files.slice(0, MAX_DOUBTS)) pairs.of(want).doubts.push({ file, reason: 'ambiguous' });
  };
  const choices = groupBy(
    wants.filter(({ isOfKind }) => isOfKind),
    (want) => (want.isAlternative ? want.by : want),
  );
  for (const choice of choices.values()) {
    const [want] = choice;
    if (!want || !choice.every((each) => pairs.isAbsent(each))) continue;
    const spares = await nearestSpares(want, pairs);
    // Prefer the file with the same stem: `app.cose` does not give its file's extension, so it may be for `app.exe`.
    const sameStem = spares.filter(({ name }) => want.names.includes(name.replace(/\.[^.]+$/, '')));
    const [file, second] = sameStem.length === 1 ? sameStem : spares;
    if (file && !second) guesses.push({ want, file });
    else
      doubt(
        want,
        spares.filter(({ path }) => want.by.folders.includes(folderOf(path))),
      );
  }
  for (const [file, rivals] of groupBy(guesses, (guess) => guess.file)) {
    const isOneWant = unique(rivals.map(({ want }) => want.digest?.value ?? want)).length === 1;
    for (const { want } of rivals) {
      if (isOneWant) pairs.add(want, file, false);
      else doubt(want, [file]);
      pairs.of(want).isGuess = isOneWant;
    }
  }
}

async function nearestSpares({ by, isOfKind }: Want, pairs: Pairs): Promise<EvidenceFile[]> {
  for (const home of pairs.layout.homesAround(by)) {
    const spares = await filterConcurrently(
      await pairs.sparesIn(home),
      async (file) => (await isOfKind?.(file)) ?? false,
    );
    if (spares.length > 0) return spares;
  }
  return [];
}
