// The seal format's main flow: read the pictures, group files into seals, list the wants, then check each seal.
import { unique } from '../../collections.ts';
import { UnsupportedError } from '../../errors.ts';
import type { Examination, Finding } from '../../finding/finding.ts';
import type { Drop } from '../../intake/drop.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import type { Layout } from '../../pairing/layout.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import type { Want } from '../../pairing/want.ts';
import type { Check } from '../../report/result.ts';
import type { Context, Recognised } from '../format.ts';
import { bundlePartOf, contentFolders, findRunRoots, isNamedAsSeal } from './bundle-layout.ts';
import { checkAll } from './check-all.ts';
import { checkForeignArtwork } from './foreign/check-artwork.ts';
import { ASK_FOR_FOLDER } from './foreign/signature.ts';
import { hashOrUndefined } from './hashes.ts';
import { type ListedFiles, listedFilesOf } from './listed-files.ts';
import { type Pictures, readPictures } from './pictures.ts';
import { type Run, describingFiles } from './run.ts';
import { type Seal, evidenceFiles, sealFiles } from './seal.ts';
import { allCaveats } from './sightings/shown.ts';
import { type SortedRuns, findSeals, sortRuns } from './sort-drop.ts';
import { standaloneContent } from './standalone.ts';
import { strayOutputFindings } from './stray-outputs.ts';
import { NO_SEAL, unsealedFinding } from './unsealed.ts';

export async function recogniseSeals(drop: Drop, context: Context): Promise<Recognised> {
  const [, pictures] = await Promise.all([hashAhead(drop.files), readPictures(drop.candidates, drop.officeDocuments)]);
  recordProblems(pictures, drop);
  const found = await findSeals(drop, pictures);
  const { seals } = found;
  const own = new Set(seals.flatMap(sealFiles));
  const artwork: Finding[] = [];
  for (const [file, { metadata = [] }] of pictures) {
    const finding = own.has(file) ? undefined : await checkForeignArtwork(file, metadata, context);
    if (finding) artwork.push(finding);
  }

  let sorted: SortedRuns = { unsealed: [], reported: [], loose: [] };
  const listedFiles = new Map<Seal, ListedFiles>();

  async function wants(layout: Layout): Promise<Want[]> {
    sorted = await sortRuns(found, layout);
    for (const seal of seals) listedFiles.set(seal, await listedFilesOf(seal, drop.ignored));
    return [...listedFiles.values()].flatMap(({ input, output }) => [...output.wants, ...input.wants]);
  }

  async function check(pairs: Pairs): Promise<Examination> {
    const foreign = artwork.filter(({ files }) => !files.some((file) => pairs.isTaken(file)));
    const reportedAsForeign = new Set(foreign.flatMap(({ files }) => files));
    const strays = sorted.loose.filter(
      (file) => !pairs.isTaken(file) && !drop.opened.has(file) && !reportedAsForeign.has(file),
    );
    const findings = [
      ...(await checkAll(listedFiles, pairs, context)),
      ...(await Promise.all(sorted.reported.map(unsealedFinding))),
      ...foreign,
      ...strayOutputFindings(seals, strays),
    ];
    return {
      findings: findings.map((finding) => withCaveats(finding, pictures)),
      remarks: remarksOn(pictures, sorted.unsealed),
    };
  }

  const preseals = drop.candidates.filter((file) => bundlePartOf(file)?.kind === 'preseal');
  const evidence = [...seals.flatMap(evidenceFiles), ...artwork.flatMap(({ files }) => files), ...preseals];
  return { evidence, companions: [...own], wants, check };
}

/** Starts hashing a bundle's large inputs and outputs on other threads, while this thread reads the pictures. */
async function hashAhead(files: readonly EvidenceFile[]): Promise<void> {
  const large = files.filter((file) => file.hashesOffThread);
  if (large.length === 0) return;
  const sealed = findRunRoots(files.filter(isNamedAsSeal));
  const standalone = new Set(await standaloneContent(files));
  await Promise.all(
    large
      .filter((file) => standalone.has(file) || contentFolders(file).some(({ root }) => sealed.has(root)))
      .map(hashOrUndefined),
  );
}

/** Records damaged and over-limit files instead of throwing, since other evidence may need only their hashes. */
function recordProblems(pictures: Pictures, { problems }: Drop): void {
  for (const [file, { refusal, problem }] of pictures) {
    // An unsupported file is not damaged. Its remark tells the user what to do.
    const reason = refusal ?? (problem instanceof UnsupportedError ? undefined : problem);
    if (reason) problems.set(file, reason);
  }
}

/**
 * Adds the caveats of files that were only partly read to their seal's finding. Also moves documents from `files` to
 * `pages`, because a seal does not cover the document that shows it.
 */
function withCaveats(finding: Finding, pictures: Pictures): Finding {
  const { unread, gaps } = allCaveats(unique(finding.files).flatMap((file) => pictures.get(file) ?? []));
  const isPage = (file: EvidenceFile): boolean => pictures.get(file)?.kind === 'document';
  return {
    ...finding,
    files: finding.files.filter((file) => !isPage(file)),
    pages: finding.files.filter(isPage),
    checks: [...finding.checks, ...gaps],
    notChecked: [...unread, ...finding.notChecked],
  };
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
