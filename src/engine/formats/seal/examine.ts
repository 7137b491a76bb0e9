import { unique } from '../../collections.ts';
import { UnsupportedError } from '../../imaging/documents/unsupported.ts';
import type { Drop } from '../../intake/drop.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import type { Check } from '../../report/result.ts';
import type { Context, Examination, Finding } from '../format.ts';
import { Ledger } from '../ledger.ts';
import { checkAll } from './check-all.ts';
import { checkForeignArtwork } from './foreign/check-artwork.ts';
import { ASK_FOR_FOLDER } from './foreign/signature.ts';
import { hashOrNothing, looseFiles } from './hashes.ts';
import { contentFolders, isNamedAsSeal, markedRoots } from './layout.ts';
import { type Pictures, readPictures } from './pictures.ts';
import { type Run, describingFiles } from './run.ts';
import { allCaveats } from './sightings/shown.ts';
import { sortDrop } from './sort-drop.ts';
import { strayOutputFindings } from './stray-outputs.ts';
import { NO_SEAL, unsealedFinding } from './unsealed.ts';

export async function examineSeals(drop: Drop, context: Context): Promise<Examination> {
  const [, pictures] = await Promise.all([hashAhead(drop.files), readPictures(drop.candidates, drop.officeDocuments)]);
  recordProblems(pictures, drop);
  const { seals, unsealed, reported, loose } = await sortDrop(drop, pictures);

  const ledger = new Ledger();
  ledger.add({ findings: await checkAll(seals, context, looseFiles(loose)) });
  ledger.add({ findings: await Promise.all(reported.map(unsealedFinding)) });
  for (const [file, { metadata = [] }] of pictures) {
    const finding = ledger.accountsFor(file) ? undefined : await checkForeignArtwork(file, metadata, context);
    if (finding) ledger.add({ findings: [finding] });
  }
  const strays = loose.filter((file) => !ledger.accountsFor(file) && !drop.opened.has(file));
  ledger.add({ findings: strayOutputFindings(seals, strays) });
  return {
    findings: ledger.findings.map((finding) => withCaveats(finding, pictures)),
    remarks: remarksOn(pictures, unsealed),
  };
}

/** A bundle's large inputs and outputs are hashed on other cores while its pictures are read on this one. */
async function hashAhead(files: readonly EvidenceFile[]): Promise<void> {
  const large = files.filter((file) => file.hashesItself);
  if (large.length === 0) return;
  const sealed = markedRoots(files.filter(isNamedAsSeal));
  await Promise.all(
    large.filter((file) => contentFolders(file).some(({ root }) => sealed.has(root))).map(hashOrNothing),
  );
}

/** A file that is damaged or past a limit may be only what some other evidence signs, so the check goes on. */
function recordProblems(pictures: Pictures, { problems }: Drop): void {
  for (const [file, { refusal, problem }] of pictures) {
    // A whole file that cannot be opened here is not damaged. Its remark says what to do.
    const reason = refusal ?? (problem instanceof UnsupportedError ? undefined : problem);
    if (reason) problems.set(file, reason);
  }
}

/** What kept the files that show a seal from being read in full bears on that seal's report. */
function withCaveats(finding: Finding, pictures: Pictures): Finding {
  const { unread, gaps } = allCaveats(unique(finding.files).flatMap((file) => pictures.get(file) ?? []));
  return { ...finding, checks: [...finding.checks, ...gaps], notChecked: [...unread, ...finding.notChecked] };
}

function remarksOn(pictures: Pictures, unsealed: readonly Run[]): [EvidenceFile, Check][] {
  const remarks: [EvidenceFile, Check][] = [];
  for (const [file, { remark, problem }] of pictures) {
    const mayBeForeign = !problem && /^seal\.svg$/i.test(file.name);
    if (remark) remarks.push([file, mayBeForeign ? { ...remark, next: ASK_FOR_FOLDER } : remark]);
  }
  for (const file of unsealed.flatMap(describingFiles)) remarks.push([file, NO_SEAL]);
  return remarks;
}
