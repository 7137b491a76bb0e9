import { groupBy } from '../../collections.ts';
import { quote } from '../../encoding/wording.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { foldersAbove } from '../../intake/paths.ts';
import { unverified } from '../../report/checks.ts';
import { type ContentFolder, contentFolders, foldersHolding } from './bundle-layout.ts';
import { uncheckedFiles } from './check-file-set.ts';
import { type RunFile, runFile } from './run.ts';
import { type Seal, sealFiles } from './seal.ts';
import { liesOutside } from './sealed-content.ts';
import { NOT_SIGNED } from './unsealed.ts';

const NEXT = {
  text: 'If it holds one run’s results, add that run’s whole bundle. If it holds several runs, check it alone.',
  action: 'add-files',
} as const;

/**
 * Reports uncovered files in a `results/` that holds seals, if a seal outside that folder lacks its outputs. Such a
 * folder may be a collection of bundles, or altered outputs with a seal added to make them look like one, so the drop
 * must not be VERIFIED.
 */
export function strayOutputFindings(seals: readonly Seal[], uncovered: readonly EvidenceFile[]): Finding[] {
  const doubtful = doubtfulFolders(seals);
  if (doubtful.size === 0) return [];
  const bundles = new Set(seals.flatMap(({ root }) => root ?? []));
  const strays = uncovered.flatMap((file) => {
    const folder = contentFolders(file).find(({ path }) => doubtful.has(path));
    return folder && !liesInBundle(file, folder, bundles) ? [{ folder: folder.path, ...runFile(folder, file) }] : [];
  });
  return [...groupBy(strays, ({ folder }) => folder)].map(([folder, files]) => strayFinding(folder, files));
}

function doubtfulFolders(seals: readonly Seal[]): Set<string> {
  const lacking = seals.filter(({ run }) => run.outputs.files.length === 0);
  const holdingSeals = foldersHolding(seals.flatMap(sealFiles));
  const doubtful = [...holdingSeals.values()].filter(
    (folder) => folder.set === 'outputs' && lacking.some((seal) => liesOutside(seal, folder)),
  );
  return new Set(doubtful.map(({ path }) => path));
}

/** Whether a file is inside one of a collection's bundles. A bundle may hold unsealed extras, such as a report. */
function liesInBundle(file: EvidenceFile, collection: ContentFolder, bundles: ReadonlySet<string>): boolean {
  return foldersAbove(file.path).some((folder) => folder.length > collection.path.length && bundles.has(folder));
}

function strayFinding(folder: string, files: readonly RunFile[]): Finding {
  const message = `${quote(folder)} is not the set of outputs of any seal here, and holds files that no seal covers.`;
  return newFinding({
    format: 'seal',
    title: 'Results without a seal',
    files: files.map(({ file }) => file),
    ...uncheckedFiles('output', files),
    checks: [unverified('seal.absent', message, NEXT)],
    notChecked: [NOT_SIGNED],
  });
}
