// The CPOEs that a CPOE depends on. Only those that were supplied are checked.
import { groupBy, unique } from '../../collections.ts';
import { listAt, textAt, toDisplayText, valueAt } from '../../encoding/json-path.ts';
import type { Json } from '../../encoding/json.ts';
import { quote, quoteAll } from '../../encoding/wording.ts';
import { type Finding, verdictOfFinding } from '../../finding/finding.ts';
import type { Outcome } from '../../finding/outcome.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import { decisiveCheck } from '../../report/verdict.ts';
import { type Cpoe, indexBy } from './cpoe.ts';

export interface Dependency {
  stated: Json;
  /** The supplied tokens that have the stated digest. References by digest cannot form a cycle. */
  exact: Cpoe[];
  /** Set only if `exact` is empty: a supplied token with the stated id but different bytes. */
  namesake: Cpoe | undefined;
}

export type CheckedDependency = Dependency & { findings: Finding[] };

const CODE = 'corsair.dependency';
const COLUMNS = { issuer: 'Issuer', scope: 'Scope', expiresAt: 'Expires', cpoe: 'Published at' };

export function pairDependencies(cpoes: readonly Cpoe[]): Map<Cpoe, Dependency[]> {
  const dependents = cpoes.filter(({ subject }) => listAt(subject, 'dependencies').length > 0);
  if (dependents.length === 0) return new Map();
  const byDigest = indexBy(cpoes, ({ digests }) => digests);
  const byId = groupBy(cpoes, ({ claims }) => claims.jti);

  function pair(stated: Json, dependent: Cpoe): Dependency {
    const digest = (textAt(stated, 'digest') ?? '').toLowerCase().replace(/^sha256:/, '');
    const exact = byDigest.get(digest) ?? [];
    const id = exact.length === 0 ? textAt(stated, 'marqueId') : undefined;
    return { stated, exact, namesake: id ? byId.get(id)?.find(({ text }) => text !== dependent.text) : undefined };
  }
  return new Map(dependents.map((cpoe) => [cpoe, listAt(cpoe.subject, 'dependencies').map((one) => pair(one, cpoe))]));
}

/** A dependency has no report of its own, so its verdict, files and signer are carried into its dependent's. */
export function checkDependencies(dependencies: readonly CheckedDependency[], signed: boolean): Outcome {
  if (dependencies.length === 0) return {};
  const findings = unique(dependencies.flatMap((dependency) => dependency.findings));
  const absent = dependencies.filter(({ exact, namesake }) => exact.length === 0 && !namesake).map(nameOf);
  const message = `It depends on CPOEs that were not supplied, from ${quoteAll(absent)}.`;
  const absentFurtherDown = findings.flatMap(({ notChecked }) => notChecked).filter(({ code }) => code === CODE);
  const rows = dependencies.map(({ stated }) =>
    Object.keys(COLUMNS).map((name) => toDisplayText(valueAt(stated, name))),
  );
  const signers = findings.flatMap((finding) => finding.signers).filter(({ role }) => role === 'issuer');
  return {
    checks: dependencies.flatMap(dependencyChecks),
    notChecked: [...(absent.length > 0 ? [{ code: CODE, message } as const] : []), ...unique(absentFurtherDown)],
    covered: unique(findings.flatMap(({ files, covered }) => [...files, ...covered])),
    coverage: unique(findings.flatMap(({ coverage }) => coverage)),
    signers: signers.map((signer) => ({ ...signer, role: 'dependency' })),
    exhibits: [{ kind: 'table', title: 'CPOEs that it depends on', signed, columns: Object.values(COLUMNS), rows }],
  };
}

function nameOf({ stated }: Dependency): string {
  return textAt(stated, 'issuer') ?? 'an unnamed issuer';
}

function dependencyChecks(dependency: CheckedDependency): Check[] {
  const which = `The CPOE from ${quote(nameOf(dependency))}, on which it depends,`;
  if (dependency.namesake) {
    const name = quote(dependency.namesake.file.path);
    return [
      fail(`${CODE}-digest`, `${name} has the id of a CPOE on which this one depends, but is not the same token.`),
    ];
  }
  return dependency.findings.map((finding) => {
    const verdict = verdictOfFinding(finding);
    if (verdict === 'VERIFIED') return pass(CODE, `${which} is verified.`);
    const { message = '', next } = decisiveCheck(finding.checks, verdict) ?? {};
    if (verdict === 'INVALID') return fail(CODE, `${which} is not valid. ${message}`, next);
    return missing(CODE, `${which} could not be verified. ${message}`, next);
  });
}
