import { formatTime } from '../../encoding/time.ts';
import { count, quote } from '../../encoding/wording.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import { combine } from '../../finding/outcome.ts';
import { EvidenceFile } from '../../intake/file.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import type { FieldsExhibit } from '../../report/exhibit.ts';
import type { CoveredFile, NextStep, Omission } from '../../report/result.ts';
import type { Requirements } from '../../report/verdict.ts';
import type { Context } from '../format.ts';
import { checkChannels } from './check-channels.ts';
import { checkAnyOutputCompared, checkFileSet, uncheckedRun } from './check-file-set.ts';
import { type FindParent, checkLineage } from './check-lineage.ts';
import { checkManifest } from './check-manifest.ts';
import { checkCopies, checkSignature, malformedCopies } from './check-record.ts';
import { type Copy, copiesOf } from './copies.ts';
import type { ListedFiles } from './listed-files.ts';
import { manifestExhibits } from './manifest-exhibits.ts';
import type { SealRecord } from './record.ts';
import { type Seal, sealFiles } from './seal.ts';

const REQUIRES: Requirements = {
  vouching: ['seal.signature', 'seal.trust'],
  complete: ['seal.record', 'seal.barcode', 'seal.ring'],
};

const ADD_THE_RUN: NextStep = {
  text: 'To check the results themselves, add the run’s bundle or its files.',
  action: 'add-files',
};
const ADD_WHAT_WAS_SEALED: NextStep = {
  text: 'Add the file or folder that was sealed, to check it too.',
  action: 'add-files',
};

export const SEAL_LIMITATIONS: Omission[] = [
  {
    code: 'seal.meaning',
    message:
      'A seal shows who sealed these files and that they are unchanged. It does not prove that the conclusion is right, or that the inputs were sufficient.',
  },
  { code: 'seal.time', message: 'The time of sealing is the issuer’s own claim.' },
];

/** Runs every check on one `seal1` seal. A failure does not stop the others, so the report lists every problem. */
export async function checkSeal(
  seal: Seal,
  listedFiles: ListedFiles,
  pairs: Pairs,
  context: Context,
  findParent: FindParent,
): Promise<Finding> {
  const { record, run, sightings } = seal;
  const copies = await copiesOf(seal);
  if (!record) return unreadableSeal(seal, copies);

  const signature = await checkSignature(record, copies, context);
  const manifest = await checkManifest(record, run.manifests);
  const isPictureOnly = seal.recordFiles.length === 0;
  const outputs = await checkFileSet(listedFiles.output, pairs, isPictureOnly);
  const outcome = combine([
    { checks: malformedCopies(copies) },
    { checks: checkCopies(record, copies) },
    seal.carried ? {} : checkChannels(record, sightings),
    signature,
    // A manifest in an SVG's metadata is not one of the user's files.
    run.isStandalone ? { ...manifest, coverage: [] } : manifest,
    outputs,
    await checkFileSet(listedFiles.input, pairs, isPictureOnly),
    seal.parentId ? {} : await checkAnyOutputCompared(seal, listedFiles, outputs, pairs),
    await checkLineage(record, signature.signers?.[0], manifest.parents, findParent),
    { notChecked: [...unsignedPartOmissions(seal), ...SEAL_LIMITATIONS] },
  ]);

  const [issuer] = signature.signers ?? [];
  const signed = issuer !== undefined;
  const scope = coversOutputs(outcome.coverage, outcome.notChecked) ? 'content' : 'seal';
  const by = quote(issuer?.name ?? '');
  const matching = count(outcome.coverage.filter(({ status }) => status === 'match').length, 'file');
  return newFinding({
    format: 'seal',
    title: `Seal of ${run.isStandalone ? '' : 'run '}${quote(record.run_id)}`,
    files: sealFiles(seal),
    requires: seal.carried ? { vouching: REQUIRES.vouching, complete: ['seal.record'] } : REQUIRES,
    ...outcome,
    scope,
    verifiedSummary:
      scope === 'content'
        ? `Sealed by ${by}, and unchanged since: ${matching} checked.`
        : `The seal is genuine and was made by ${by}; this vouches for the seal, not for the page around it or the run’s results.`,
    ...(scope === 'seal' && { verifiedNextStep: run.isStandalone ? ADD_WHAT_WAS_SEALED : ADD_THE_RUN }),
    claims: { ...record, ...(manifest.parents.length > 0 && { parents: manifest.parents }) },
    exhibits: [...outcome.exhibits, ...recordExhibits(record, signed), ...manifestExhibits(manifest.members, signed)],
    facts: {
      subject: record.run_id,
      issuedAt: new Date(record.issued_at),
    },
  });
}

function unreadableSeal(seal: Seal, copies: readonly Copy[]): Finding {
  const message = 'Without a readable record, no signature or file could be checked.';
  const outcome = combine([
    { checks: malformedCopies(copies) },
    checkChannels(undefined, seal.sightings),
    uncheckedRun(seal.run),
    { notChecked: [{ code: 'seal.record', message }] },
  ]);
  return newFinding({
    format: 'seal',
    title: 'Unreadable seal',
    files: sealFiles(seal),
    requires: REQUIRES,
    ...outcome,
  });
}

/** Whether at least one file was compared, and no output went unchecked. */
function coversOutputs(coverage: readonly CoveredFile[], notChecked: readonly Omission[]): boolean {
  return coverage.some(({ status }) => status !== 'absent') && !notChecked.some(({ code }) => code === 'seal.outputs');
}

function unsignedPartOmissions({ sightings, artwork, companions, run }: Seal): Omission[] {
  const omissions: Omission[] = [];
  const isOwnSvg = (file: EvidenceFile): boolean =>
    artwork.includes(file) || run.outputs.lists.some(({ path }) => path === file.path);
  if (sightings.some(({ file }) => !isOwnSvg(file))) {
    omissions.push({
      code: 'seal.surroundings',
      message: 'The page or text around the seal: a genuine seal can be copied onto anything.',
    });
  }
  if (companions.length > 0) {
    const message = 'The key and instructions inside the bundle are not signed, and give no trust.';
    omissions.push({ code: 'seal.companions', message, files: companions.map(({ path }) => path) });
  }
  if (run.preseals.length > 0) {
    const message = 'The pre-seal that was left in the bundle is not signed.';
    omissions.push({ code: 'seal.preseal', message, files: run.preseals.map(({ path }) => path) });
  }
  return omissions;
}

function recordExhibits(record: SealRecord, signed: boolean): FieldsExhibit[] {
  const facts = [
    { label: 'Run', value: record.run_id },
    { label: 'Sealed', value: formatTime(new Date(record.issued_at)) },
    { label: 'Seal', value: record.seal_id },
  ];
  const members = Object.entries(record).map(([label, value]) => ({ label, value }));
  return [
    { kind: 'fields', title: 'What it says', signed, prominent: true, fields: facts },
    { kind: 'fields', title: 'The record', signed, fields: members },
  ];
}
