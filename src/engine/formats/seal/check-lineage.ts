// Checks the earlier seals (parents) that a run's manifest names.
import { firstOfEach, unique } from '../../collections.ts';
import { quote } from '../../encoding/wording.ts';
import { type Finding, verdictOfFinding } from '../../finding/finding.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import type { Omission, Signer } from '../../report/result.ts';
import { decisiveCheck, hasPassed, worstVerdict } from '../../report/verdict.ts';
import { lineageExhibit } from './lineage-exhibit.ts';
import type { SealRecord } from './record.ts';

/** Returns the findings for every seal in the drop that has this id, or is supplied as `parents/<id>`. */
export type FindParent = (id: string) => Promise<Finding[]>;

const CODE = 'seal.lineage';

export async function checkLineage(
  record: SealRecord,
  signer: Signer | undefined,
  parents: readonly string[],
  findParent: FindParent,
): Promise<Outcome> {
  const found = new Map<string, Finding[]>();
  for (const id of parents) found.set(id, await findParent(id));
  const outcomes = [...found].map(([id, findings]) => checkParent(id, findings));
  const outcome = combine(outcomes);
  // Remove duplicates, since parents may share ancestors at any depth.
  return {
    ...outcome,
    exhibits: parents.length > 0 ? [lineageExhibit(record, signer, found)] : [],
    covered: unique(outcome.covered),
    signers: firstOfEach(outcome.signers, ({ fingerprint, standing }) => [fingerprint, standing].join()),
    notChecked: firstOfEach(outcome.notChecked, ({ message }) => message),
  };
}

function checkParent(id: string, findings: readonly Finding[]): Outcome {
  const subject = `The earlier seal ${quote(id)}, on which this run builds,`;
  const verdict = worstVerdict(findings.map(verdictOfFinding));
  const parent = findings.find((finding) => verdictOfFinding(finding) === verdict);
  const reason = parent && decisiveCheck(parent.checks, verdict);
  const shared = {
    covered: findings.flatMap(({ files, covered }) => [...files, ...covered]).filter(isInParentsFolder),
    signers: parent?.signers.map((signer) => ({ ...signer, role: 'parent' })) ?? [],
  };
  if (verdict === 'INVALID') {
    return { ...shared, checks: [fail(CODE, `${subject} is invalid. ${reason?.message ?? ''}`)] };
  }
  if (!parent) {
    const next = { text: 'Add that seal’s picture or bundle.', action: 'add-files' } as const;
    return { checks: [missing(CODE, `${subject} was not supplied.`, next)] };
  }
  if (verdict !== 'VERIFIED') {
    return { ...shared, checks: [missing(CODE, `${subject} is not verified. ${reason?.message ?? ''}`, reason?.next)] };
  }
  const isFollowed = findings.some(({ checks }) => hasPassed(checks, 'seal.manifest'));
  const notChecked: Omission[] = [
    {
      code: CODE,
      message: `The earlier seal ${quote(id)} is genuine; whether its results were really used is not checked.`,
    },
    ...(isFollowed
      ? findings.flatMap((finding) => finding.notChecked.filter(({ code }) => code === CODE))
      : [endOfLineage(id)]),
  ];
  return { ...shared, checks: [pass(CODE, `${subject} is verified.`)], notChecked };
}

function endOfLineage(id: string): Omission {
  const message = `The lineage was followed no further than the seal ${quote(id)}, as its manifest was not supplied.`;
  return { code: CODE, message };
}

/** A parent supplied outside `parents/` gets its own report, so the child does not cover its files. */
function isInParentsFolder({ path }: EvidenceFile): boolean {
  return /(?:^|\/)parents\/[^/]*$/i.test(path);
}
