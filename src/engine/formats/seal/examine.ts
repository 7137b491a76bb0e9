import { groupBy, unique } from '../../collections.ts';
import { UnsupportedError } from '../../documents/unsupported.ts';
import type { Drop } from '../../intake/drop.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import type { Check } from '../../report/result.ts';
import type { Context, Examination, Finding } from '../format.ts';
import { adoptLooseFiles, attachRuns } from './attach-runs.ts';
import { type LooseFiles, hashOrNothing, looseFiles } from './check-file-set.ts';
import { checkSeal } from './check-seal.ts';
import { checkForeignArtwork } from './foreign/check-artwork.ts';
import { ASK_FOR_FOLDER, checkForeignBundle } from './foreign/check-foreign.ts';
import { type Pictures, gatherSeals, readPictures } from './gather.ts';
import { type Run, bundleContent, contentFiles, describingFiles, findRuns } from './run.ts';
import { type Seal, sealFiles } from './seal.ts';
import { NO_SEAL, unsealedFinding } from './unsealed.ts';

export async function examineSeals(drop: Drop, context: Context): Promise<Examination> {
  const [, pictures] = await Promise.all([hashAhead(drop.files), readPictures(drop.candidates, drop.officeDocuments)]);
  recordProblems(pictures, drop);
  const seals = await gatherSeals(drop.candidates, pictures);
  const unsealed = await attachRuns(seals, findRuns(drop.files, seals.flatMap(sealFiles)));
  // With no seal in the drop, a folder that looks like a run may be some other evidence's content.
  const reported = unsealed.filter(({ preseals }) => preseals.length > 0 || seals.length > 0);

  const adoptable = unclaimed(drop.candidates, seals, reported).filter((file) => !drop.opened.has(file));
  for (const seal of seals) await adoptLooseFiles(seal, adoptable);
  const findings = await checkAll(seals, context, looseFiles(unclaimed(drop.files, seals, reported)));
  for (const run of reported) findings.push(await unsealedFinding(run));

  const taken = new Set(findings.flatMap(({ files, covered }) => [...files, ...covered]));
  for (const [file, { metadata = [] }] of pictures) {
    const finding = taken.has(file) ? undefined : await checkForeignArtwork(file, metadata, context);
    if (finding) findings.push(finding);
  }
  return { findings: findings.map((finding) => withUnread(finding, pictures)), remarks: remarksOn(pictures, unsealed) };
}

/** Large inputs and outputs are hashed on other cores while the seal's pictures are read on this one. */
function hashAhead(files: readonly EvidenceFile[]): Promise<unknown> {
  const marks = files.filter(({ name }) => /^seal\.(?:json|svg|png)$/i.test(name));
  return Promise.all(
    bundleContent([...marks, ...files.filter((file) => file.hashesItself)])
      .filter((file) => file.hashesItself)
      .map(hashOrNothing),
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

function withUnread(finding: Finding, pictures: Pictures): Finding {
  const unread = unique(finding.files).flatMap((file) => pictures.get(file)?.unread ?? []);
  return { ...finding, notChecked: [...unread, ...finding.notChecked] };
}

/** The files that are no part of a seal or a run, nor an archive around one. */
function unclaimed(files: readonly EvidenceFile[], seals: readonly Seal[], unsealed: readonly Run[]): EvidenceFile[] {
  const runs = [...seals.map(({ run }) => run), ...unsealed];
  const claimed = new Set([
    ...seals.flatMap(sealFiles),
    ...runs.flatMap(describingFiles),
    ...runs.flatMap(contentFiles),
  ]);
  for (const { container } of claimed) if (container) claimed.add(container);
  return files.filter((file) => !claimed.has(file));
}

/** Checks each seal once. A parent's picture that a child has vouched for needs no report of its own. */
async function checkAll(seals: readonly Seal[], context: Context, loose: LooseFiles): Promise<Finding[]> {
  const byId = groupBy(
    seals,
    ({ record, isParent, sightings }) =>
      record?.seal_id ?? (isParent && sightings[0]?.file.name.slice(0, 36).toLowerCase()),
  );
  const checked = new Map<Seal, Finding>();
  const underWay = new Set<Seal>();
  const folded = new Set<Seal>();

  async function check(seal: Seal): Promise<Finding> {
    underWay.add(seal);
    const finding =
      checked.get(seal) ??
      (seal.foreign
        ? await checkForeignBundle(seal, context, loose)
        : await checkSeal(seal, context, loose, findParent));
    underWay.delete(seal);
    checked.set(seal, finding);
    return finding;
  }

  async function findParent(id: string): Promise<Finding[]> {
    const findings: Finding[] = [];
    // Seals that name one another vouch for nothing.
    for (const parent of byId.get(id)?.filter((seal) => !underWay.has(seal)) ?? []) {
      if (parent.isParent) folded.add(parent);
      findings.push(await check(parent));
    }
    return findings;
  }

  for (const seal of seals) await check(seal);
  return seals.flatMap((seal) => (folded.has(seal) ? [] : (checked.get(seal) ?? [])));
}

function remarksOn(pictures: Pictures, unsealed: readonly Run[]): [EvidenceFile, Check][] {
  const onPictures = [...pictures].flatMap(([file, { remark, problem }]): [EvidenceFile, Check][] => {
    const mayBeForeign = !problem && /^seal\.svg$/i.test(file.name);
    return remark ? [[file, mayBeForeign ? { ...remark, next: ASK_FOR_FOLDER } : remark]] : [];
  });
  return [...onPictures, ...unsealed.flatMap(describingFiles).map((file): [EvidenceFile, Check] => [file, NO_SEAL])];
}
