// Detects a text file that differs from the signed one only in line endings or a byte-order mark, as after a copy or a
// checkout. The file still counts as changed: this only explains why.
import { groupBy, unique } from '../collections.ts';
import { fromLatin1, latin1 } from '../encoding/bytes.ts';
import { quoteAll, singularOrPlural } from '../encoding/wording.ts';
import { asMalformed, orUndefined } from '../errors.ts';
import { EvidenceFile } from '../intake/file.ts';
import { bytesSource } from '../intake/source.ts';
import { note } from '../report/checks.ts';
import type { Check, CoveredFile, NextStep } from '../report/result.ts';

const MAX_BYTES = 32 * 1024 * 1024;
const BYTE_ORDER_MARK = '\xef\xbb\xbf';

/** Returns `differsOnlyIn` for the coverage row of a changed file. `fits` tells whether a file is the signed one. */
export async function textChangeOf(
  file: EvidenceFile,
  fits: (file: EvidenceFile) => Promise<boolean>,
): Promise<Pick<CoveredFile, 'differsOnlyIn'>> {
  const bytes = file.size <= MAX_BYTES ? orUndefined(await file.bytes().catch(asMalformed)) : undefined;
  if (!bytes || bytes.includes(0)) return {};
  const text = latin1(bytes);
  for (const lines of new Set([text, text.replaceAll('\r\n', '\n'), text.replace(/\r?\n/g, '\r\n')])) {
    if (lines !== text && (await fits(copyOf(file, lines)))) return { differsOnlyIn: 'line endings' };
    if (
      await fits(
        copyOf(file, lines.startsWith(BYTE_ORDER_MARK) ? lines.slice(BYTE_ORDER_MARK.length) : BYTE_ORDER_MARK + lines),
      )
    ) {
      return { differsOnlyIn: lines === text ? 'a byte-order mark' : 'line endings and a byte-order mark' };
    }
  }
  return {};
}

export function explainTextChanges(coverage: readonly CoveredFile[]): Check[] {
  const groups = [
    ...groupBy(
      coverage.filter(({ differsOnlyIn }) => differsOnlyIn),
      ({ differsOnlyIn }) => differsOnlyIn,
    ),
  ];
  return groups.map(([change = '', rows]) => {
    const cause =
      change === 'line endings'
        ? 'Git’s core.autocrlf, a transfer in text mode or an editor'
        : 'an editor or a spreadsheet that saved it again';
    const message = `${quoteAll(rows.map(({ path }) => path))} ${singularOrPlural(rows.length, 'differs', 'differ')} from what was signed only in ${change}. The likely cause is ${cause}.`;
    return note('pairing.line-endings', message);
  });
}

/**
 * The next step to suggest if these are the only changes. Otherwise undefined, so as not to play down a real change.
 */
export function textChangeRemedy({ coverage }: { coverage: readonly CoveredFile[] }): NextStep | undefined {
  const changed = coverage.filter(({ status }) => status === 'differs' || status === 'unlisted');
  if (changed.length === 0 || !changed.every(({ differsOnlyIn }) => differsOnlyIn)) return undefined;
  const changes = unique(changed.map(({ differsOnlyIn }) => differsOnlyIn)).join(', or in ');
  return {
    text: `The changed files differ only in ${changes}, as Git or an editor may leave them. Get them again in an archive, and check before opening them.`,
  };
}

function copyOf({ path, platform }: EvidenceFile, text: string): EvidenceFile {
  return new EvidenceFile(bytesSource(path, fromLatin1(text)), platform);
}
