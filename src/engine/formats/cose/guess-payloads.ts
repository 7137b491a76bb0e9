// A signature that no file fits either lacks its payload, or was dropped with an altered one. This tells which.
import { groupBy } from '../../collections.ts';
import { toHex } from '../../encoding/bytes.ts';
import { rasterKind } from '../../imaging/kind.ts';
import { archiveKind } from '../../intake/archive.ts';
import type { Drop } from '../../intake/drop.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { baseName } from '../../intake/paths.ts';
import { limitOf } from '../../limits.ts';
import { looksLikeTrustFile } from '../../trust/read.ts';
import { looksLikeCorsair } from '../corsair/sniff.ts';
import type { Ledger } from '../ledger.ts';
import { signedName } from './file-names.ts';
import type { Statement } from './statement.ts';

const MOST_WEIGHED_FILES = 20;
const ACCOMPANYING = /^(?:readme|licen[cs]e|notice|changelog|sha\d+sums|checksums)\b|\.(?:asc|sig|sha\d+|crl)$/i;
const FILE_TYPES = new Set(
  'json xml txt md csv html yaml pdf png jpg svg zip tar gz tgz jar whl nupkg deb rpm exe dll msi iso bin'.split(' '),
);

/** The file that the user most likely gave as each statement's payload. `taken` files are accounted for. */
export async function guessPayloads(
  statements: readonly Statement[],
  taken: ReadonlySet<EvidenceFile>,
  drop: Drop,
): Promise<Map<Statement, EvidenceFile>> {
  const guesses = new Map<Statement, EvidenceFile>();
  if (statements.length === 0) return guesses;
  const spare = spareFiles(taken, drop);
  const byName = groupBy(spare, ({ name }) => name.toLowerCase());
  const byStem = groupBy(spare, ({ path }) => path.replace(/\.[^./]+$/, '').toLowerCase());
  for (const statement of statements) {
    const { content, file } = statement;
    const location = content?.form === 'indirect' ? content.location : undefined;
    const located = byName.get(baseName(location?.split(/[?#]/, 1)[0] ?? '').toLowerCase());
    const guess = await soleFit(statement, located ?? byStem.get(signedName(file.path)?.toLowerCase() ?? '') ?? []);
    if (guess) guesses.set(statement, guess);
  }

  // One spare file and one file wanted: they were dropped together for a reason.
  const rest = statements.filter((statement) => !guesses.has(statement));
  if (new Set(rest.map(wantOf)).size !== 1) return guesses;
  const guessed = new Set(guesses.values());
  const unnamed = spare.filter((file) => !guessed.has(file));
  for (const statement of rest) {
    const guess = await soleFit(statement, unnamed);
    if (guess) guesses.set(statement, guess);
  }
  return guesses;
}

/** Corsair's turn comes later, so its files are told here by their content. Any JSON may be the source of a CPOE. */
export function filesOfOtherFormats({ files, candidates }: Drop, earlier: Ledger): EvidenceFile[] {
  const corsair = candidates.filter(({ headText }) => looksLikeCorsair(headText));
  const sources = corsair.length > 0 ? candidates.filter(({ headText }) => /^[{[]/.test(headText)) : [];
  return [...files.filter((file) => earlier.accountsFor(file)), ...corsair, ...sources];
}

/** An archive counts as one file, unless evidence came in it: then it is a mere wrapper, and its entries count. */
function spareFiles(taken: ReadonlySet<EvidenceFile>, drop: Drop): EvidenceFile[] {
  const wrappers = new Set<EvidenceFile>();
  for (const file of taken) for (let outer = file.container; outer; outer = outer.container) wrappers.add(outer);
  return drop.candidates.filter(
    (file) => !taken.has(file) && !wrappers.has(file) && (!file.container || wrappers.has(file.container)),
  );
}

/** Equal for statements that are known to be about the same file. */
function wantOf(statement: Statement): unknown {
  const { content } = statement;
  return content?.form === 'indirect' && content.digest ? toHex(content.digest) : statement;
}

async function soleFit(statement: Statement, files: readonly EvidenceFile[]): Promise<EvidenceFile | undefined> {
  if (files.length > MOST_WEIGHED_FILES) return undefined;
  const possible: EvidenceFile[] = [];
  for (const file of files) {
    if (!isPlainlyOther(statement, file) && !(await file.memo(looksLikeTrustFile))) possible.push(file);
  }
  return possible.length === 1 ? possible[0] : undefined;
}

function isPlainlyOther({ content, file: signature }: Statement, file: EvidenceFile): boolean {
  if (ACCOMPANYING.test(file.name)) return true;
  if (content?.form === 'detached' && file.size > limitOf('wholeFileBytes')) return true;
  const [promised, actual] = [typesIn(signedName(signature.name) ?? ''), typesIn(file.name)];
  if (promised.length > 0 && actual.length > 0 && !actual.some((type) => promised.includes(type))) return true;
  return /^text\/|[/+](?:json|xml)\b/i.test(content?.type ?? '') && !!(archiveKind(file.head) ?? rasterKind(file.head));
}

function typesIn(name: string): string[] {
  const [, ...endings] = name.toLowerCase().split('.');
  return endings.filter((ending) => FILE_TYPES.has(ending));
}
