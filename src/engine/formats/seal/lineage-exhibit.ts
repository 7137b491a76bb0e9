import { textAt } from '../../encoding/json-path.ts';
import { type Finding, verdictOfFinding } from '../../finding/finding.ts';
import type { LineageExhibit, LineageRun } from '../../report/exhibit.ts';
import type { Signer } from '../../report/result.ts';
import { worstVerdict } from '../../report/verdict.ts';
import type { SealRecord } from './record.ts';

/** The most runs to show, the nearest first. Every ancestor is checked, whether it is shown or not. */
const MAX_RUNS = 100;

/**
 * `parents` maps each parent's id to its findings. The first run is the seal's own, and its verdict is filled in later
 * from the report.
 */
export function lineageExhibit(
  record: SealRecord,
  signer: Signer | undefined,
  parents: ReadonlyMap<string, Finding[]>,
): LineageExhibit {
  const own = { sealId: record.seal_id, name: record.run_id, ...signedBy(signer), parents: [...parents.keys()] };
  const runs = [own, ...[...parents].flatMap(([id, findings]) => runsFrom(id, findings))];
  // If a run is reached by several paths, keep its last occurrence, so that it is listed after all its descendants.
  const last = new Map(runs.map((run) => [run.sealId, run]));
  const once = runs.filter((run) => run === own || (run.sealId !== own.sealId && last.get(run.sealId) === run));
  return { kind: 'lineage', title: 'The runs that it builds on', runs: once.slice(0, MAX_RUNS) };
}

/** A parent, and then its own ancestors. */
function runsFrom(sealId: string, findings: readonly Finding[]): LineageRun[] {
  const verdict = worstVerdict(findings.map(verdictOfFinding));
  const finding = findings.find((each) => verdictOfFinding(each) === verdict);
  if (!finding) return [{ sealId, parents: [] }];
  const [first, ...earlier] =
    findings.flatMap(({ exhibits }) => exhibits).find((exhibit) => exhibit.kind === 'lineage')?.runs ?? [];
  const signer = finding.signers.find(({ role }) => role === 'issuer');
  const run = {
    sealId,
    name: textAt(finding.claims, 'run_id'),
    verdict,
    ...signedBy(signer),
    parents: first?.parents ?? [],
  };
  return [run, ...earlier.map((each) => ({ ...each }))];
}

function signedBy(signer: Signer | undefined): Pick<LineageRun, 'signer' | 'fingerprint'> {
  return { ...(signer?.name && { signer: signer.name }), ...(signer && { fingerprint: signer.fingerprint }) };
}
