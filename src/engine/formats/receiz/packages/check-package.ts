import { firstOfEach, groupBy, mapConcurrently, unique } from '../../../collections.ts';
import { asString } from '../../../encoding/json.ts';
import { count, quote, quoteAll, singularOrPlural } from '../../../encoding/wording.ts';
import { type Finding, newFinding, verdictOfFinding } from '../../../finding/finding.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { describeCoverage } from '../../../pairing/coverage.ts';
import type { Pairs } from '../../../pairing/pairs.ts';
import { fail, note, pass } from '../../../report/checks.ts';
import type { TableExhibit } from '../../../report/exhibit.ts';
import type { Check, CoveredFile, Omission } from '../../../report/result.ts';
import { type Requirements, decisiveCheck } from '../../../report/verdict.ts';
import type { Context } from '../../format.ts';
import { checkFile } from '../check-file.ts';
import { type Item, checkListing } from './check-listing.ts';
import type { Package } from './gather.ts';

const REQUIRES: Requirements = { vouching: ['receiz.package-manifest'], complete: ['receiz.package-files'] };
const FOLDERS_UNCHECKED: Omission = {
  code: 'receiz.package-folders',
  message: 'The folder in which each file lies: they were supplied without folders, and matched by name and hash.',
};

/** One report for the manifests and all that they list. */
export async function checkPackage(pack: Package, pairs: Pairs, context: Context): Promise<Finding> {
  const manifests = [pack.folder, pack.root].filter((manifest) => manifest !== undefined);
  const manifestFindings = await mapConcurrently(manifests, ({ file, inspection }) =>
    checkFile(file, inspection, context),
  );
  const items = await mapConcurrently(pack.listed, (listed) => checkListing(listed, pairs, context));
  const lostFolders = items.some(
    ({ file }, index) => file && !file.path.endsWith(pack.listed[index]?.listing.path ?? ''),
  );
  const { covered, coverage, checks: doubts } = await describeCoverage(pack.listed, pairs);
  const members = items.flatMap(({ finding }) => finding ?? []);
  const findings = [...manifestFindings, ...members];
  const files = manifests.map(({ file }) => file);

  const sealed = count(members.length, 'sealed file');
  const checks = [
    ...problemsOf(manifestFindings, items),
    ...doubts,
    ...checkRoot(pack, items),
    ...passesOf(manifestFindings, items, sealed),
  ];
  const signers = firstOfEach(
    findings.flatMap((finding) => finding.signers),
    ({ fingerprint, claimedName, standing }) => [fingerprint, claimedName, standing].join(),
  );
  const roots = quoteAll(unique(signers.map(({ name = '' }) => name)));
  const [list] = manifestFindings;
  return newFinding({
    format: 'receiz',
    title: pack.name ? `Receiz package ${quote(pack.name)}` : 'Receiz package',
    files,
    covered,
    checks,
    requires: REQUIRES,
    verifiedSummary: `The package is complete and unchanged: ${sealed}, from devices enrolled under ${roots}.`,
    scope: 'content',
    signers,
    notChecked: [
      ...unlistedOmissions(pack, new Set([...files, ...covered])),
      ...(lostFolders ? [FOLDERS_UNCHECKED] : []),
      ...omissionsOf(findings),
    ],
    claims: { ...list?.claims, itemCount: pack.folder?.listings.length },
    coverage: oncePerFile(coverage),
    exhibits: [...(list?.exhibits.filter(({ kind }) => kind !== 'bytes') ?? []), tableOf(findings)],
    ...vouchedFor(pack, manifestFindings, items),
  });
}

/**
 * Returns the folder manifest's `vouched` and `facts`. Anyone can add a root manifest, so if the root manifest lists
 * further files, only the keys that vouch for both manifests are kept.
 */
function vouchedFor(
  { folder }: Package,
  [list, rootList]: Finding[],
  items: Item[],
): Pick<Finding, 'vouched' | 'facts'> {
  const { vouched = [], facts = {} } = list ?? {};
  // Only the folder manifest's listings name a seal, and so have a finding.
  const listed = new Set([folder?.file, ...items.map(({ file, finding }) => finding && file)]);
  const addsFiles = items.some(({ file }) => file && !listed.has(file));
  if (!rootList || !addsFiles) return { vouched, facts };
  const shared = vouched.map((each) => each.sharedWith(rootList.vouched[0]));
  const sharesRoot = shared[0]?.fingerprints[0] === vouched[0]?.fingerprints[0];
  return { vouched: shared, facts: { ...facts, issuer: sharesRoot ? facts.issuer : undefined } };
}

function passesOf(manifestFindings: Finding[], items: Item[], sealed: string): Check[] {
  const checks: Check[] = [];
  if (manifestFindings.every(isVerified)) {
    checks.push(
      pass('receiz.package-manifest', 'The package’s list of files is sealed under a root key that you trust.'),
    );
  }
  if (items.every(({ problem, finding }) => !problem && (!finding || isVerified(finding)))) {
    checks.push(
      pass('receiz.package-files', `All that is listed is present and unchanged: ${sealed}, each through every gate.`),
    );
  }
  return checks;
}

/** Keeps one row per file, since most files are in both manifests. A mismatch takes priority over a match. */
function oncePerFile(rows: CoveredFile[]): CoveredFile[] {
  const mismatchesFirst = rows.sort((a, b) => Number(a.status === 'match') - Number(b.status === 'match'));
  return firstOfEach(mismatchesFirst, ({ path }) => path);
}

function isVerified(finding: Finding): boolean {
  return verdictOfFinding(finding) === 'VERIFIED';
}

function pathOf({ files: [file] }: Finding): string {
  return file?.path ?? '';
}

/** One check for each kind of problem, naming the files that have it. */
function problemsOf(manifestFindings: Finding[], items: Item[]): Check[] {
  const ofSeal = (finding: Finding): { path: string; check: Check | undefined } => ({
    path: pathOf(finding),
    check: decisiveCheck(finding.checks, verdictOfFinding(finding)),
  });
  const problems = [
    ...manifestFindings.map(ofSeal),
    ...items.flatMap(({ path, problem, finding }) => [{ path, check: problem }, ...(finding ? [ofSeal(finding)] : [])]),
  ].filter(({ check }) => check);
  return [...groupBy(problems, ({ check }) => check?.message).values()].flatMap((group) => {
    const check = group[0]?.check;
    const paths = unique(group.map(({ path }) => path));
    return check
      ? { ...check, message: `${singularOrPlural(paths.length, '', 'Each of ')}${quoteAll(paths)}: ${check.message}` }
      : [];
  });
}

function checkRoot({ root, folder }: Package, items: Item[]): Check[] {
  if (!root)
    return [note('receiz.package-root', 'The package has no root manifest. Its folder manifest lists the files.')];
  const path = root.folderPath ?? '';
  const reportedAbsent = items.some((item) => !item.file && item.path === path);
  if (folder || reportedAbsent) return [];
  return [
    fail('receiz.package-root', `The package names ${quote(path)} as its list of files, but holds no such list there.`),
  ];
}

function unlistedOmissions({ files }: Package, listed: Set<EvidenceFile>): Omission[] {
  const paths = files.filter((file) => !listed.has(file)).map(({ path }) => path);
  const message = `Not listed in the package, and so not covered by it: ${quoteAll(paths)}.`;
  return paths.length > 0 ? [{ code: 'receiz.unlisted', message, files: paths }] : [];
}

/** Merges equal omissions. One that applies to only some of the files names those files. */
function omissionsOf(findings: Finding[]): Omission[] {
  const all = findings.flatMap((finding) =>
    finding.notChecked.map((omission) => ({ omission, path: pathOf(finding) })),
  );
  return [...groupBy(all, ({ omission }) => omission.message).values()].flatMap((group) => {
    const omission = group[0]?.omission;
    const files = group.map(({ path }) => path);
    if (!omission || files.length === findings.length) return omission ?? [];
    return { ...omission, message: `${quoteAll(files)}: ${omission.message}`, files };
  });
}

function tableOf(findings: Finding[]): TableExhibit {
  return {
    kind: 'table',
    title: 'The seals in the package',
    signed: findings.every(({ signers }) => signers.length > 0),
    columns: ['File', 'Code', 'Sealed', 'Verdict', 'Signature, in Receiz’s word'],
    rows: findings.map((finding) => {
      const { code, ts, signatureOutcome } = finding.claims;
      return [pathOf(finding), code, ts, verdictOfFinding(finding), signatureOutcome].map(
        (cell) => asString(cell) ?? '',
      );
    }),
  };
}
