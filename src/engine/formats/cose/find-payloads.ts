// Pairs each signature with the file that it is about. Whether that file is unchanged is for the checks to say.
import { groupBy, mapConcurrently } from '../../collections.ts';
import type { Drop } from '../../intake/drop.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { signedName } from './file-names.ts';
import { guessPayloads } from './guess-payloads.ts';
import { PayloadSearch } from './payload-search.ts';
import type { Statement } from './statement.ts';

export interface Pairing {
  file: EvidenceFile;
  /** The file fits no signature and does not lie beside this one under its name, so it may be another file altogether. */
  isGuess: boolean;
}

/**
 * In order: the file that lies beside the signature under its name, whatever it holds, so that a good copy elsewhere
 * cannot hide an altered one; a file of that name in another folder; any file that fits; and last a guess.
 * `spokenFor` are a log's saved answers and other formats' files: one may prove to be a payload, but is never guessed to be.
 */
export async function findPayloads(
  statements: readonly Statement[],
  evidence: ReadonlySet<EvidenceFile>,
  spokenFor: readonly EvidenceFile[],
  drop: Drop,
  aad: Uint8Array | undefined,
): Promise<Map<Statement, Pairing>> {
  const pairings = new Map<Statement, Pairing>();
  const search = new PayloadSearch(drop.files, evidence, aad);
  const unpaired = (): Statement[] => statements.filter((statement) => statement.content && !pairings.has(statement));
  const taken = (): Set<EvidenceFile> => new Set([...pairings.values()].map(({ file }) => file));
  const pair = (statement: Statement, file: EvidenceFile | undefined, isGuess = false): void => {
    if (file) pairings.set(statement, { file, isGuess });
  };

  const byPath = groupBy(drop.files, ({ path }) => path.toLowerCase());
  for (const statement of unpaired()) {
    const path = signedName(statement.file.path);
    const beside = byPath.get(path?.toLowerCase() ?? '') ?? [];
    pair(statement, beside.find((file) => file.path === path) ?? beside[0]);
  }

  const byName = groupBy(drop.files, ({ name }) => name.toLowerCase());
  const namesakes = ({ file }: Statement): EvidenceFile[] =>
    byName.get(signedName(file.name)?.toLowerCase() ?? '') ?? [];
  await mapConcurrently(unpaired(), async (statement) =>
    pair(statement, await search.among(statement, namesakes(statement))),
  );
  const accounted = new Set([...spokenFor, ...taken()]);
  for (const statement of unpaired()) {
    const free = namesakes(statement).filter((file) => !accounted.has(file));
    if (free.length === 1) pair(statement, free[0], true);
  }

  for (const [statement, file] of await search.everywhere(unpaired(), taken())) pair(statement, file);

  const lacking = unpaired().filter(({ content }) => content?.form !== 'embedded');
  const guesses = await guessPayloads(lacking, new Set([...evidence, ...spokenFor, ...taken()]), drop);
  for (const [statement, file] of guesses) pair(statement, file, true);
  return pairings;
}
