import { quote } from '../../encoding/wording.ts';
import { verdictOfFinding } from '../../finding/assemble.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import type { Omission } from '../../report/result.ts';
import { decisiveCheck, gravest } from '../../report/verdict.ts';
import type { Finding } from '../format.ts';

/** The findings for every seal in the drop that has this id, or stands in the place of the parent with this id. */
export type FindParent = (id: string) => Promise<Finding[]>;

const CODE = 'seal.lineage';

export async function checkLineage(parents: readonly string[], findParent: FindParent): Promise<Outcome> {
  const outcomes: Outcome[] = [];
  for (const id of parents) outcomes.push(checkParent(id, await findParent(id)));
  return combine(outcomes);
}

function checkParent(id: string, findings: readonly Finding[]): Outcome {
  const subject = `The earlier seal ${quote(id)}, on which this run builds,`;
  const verdict = gravest(findings.map(verdictOfFinding));
  const parent = findings.find((finding) => verdictOfFinding(finding) === verdict);
  const reason = parent && decisiveCheck(parent.checks, verdict);
  const shared = {
    covered: findings.flatMap(({ files }) => files),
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
  const notChecked: Omission[] = [
    { code: CODE, message: `${subject} is genuine; whether this run really used its results is not checked.` },
  ];
  return { ...shared, checks: [pass(CODE, `${subject} is verified.`)], notChecked };
}
