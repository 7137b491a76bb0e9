import { mapConcurrently } from '../../collections.ts';
import { quote } from '../../encoding/wording.ts';
import { type MalformedError, remedyFor } from '../../errors.ts';
import { type Examination, type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { enforce } from '../../limits.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import { fail, unverified } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import type { Context, Recognised } from '../format.ts';
import { checkCpoe } from './check-cpoe.ts';
import { type Companion, KIND_NAMES } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { type CheckedDependency, type Dependency, pairDependencies } from './dependencies.ts';
import { gatherCompanions, gatherSigned } from './gather.ts';
import { checkEnvelope } from './legacy.ts';
import { checkSource, sourcesOf } from './source.ts';
import { tieCompanions } from './ties.ts';

/** How many CPOEs are checked at once: enough to keep the platform's threads busy with signatures. */
const CHECK_CONCURRENCY = 64;

/** `likelyFiles` are the `candidates` that passed `looksLikeCorsair`. */
export async function recogniseCorsair(
  likelyFiles: readonly EvidenceFile[],
  candidates: readonly EvidenceFile[],
  context: Context,
): Promise<Recognised> {
  const signedFiles = await gatherSigned(await mapConcurrently(likelyFiles, context.unwrap));
  const cpoes = signedFiles.flatMap((found) => found.cpoes);
  const read = new Set(signedFiles.map(({ file }) => file));
  const offered = await mapConcurrently(cpoes.length > 0 ? candidates : likelyFiles, context.unwrap);
  const others = await gatherCompanions(
    offered.filter((file) => !read.has(file)),
    cpoes,
  );
  const companions = [...signedFiles.flatMap((found) => found.attestations), ...others];

  const dependenciesOf = pairDependencies(cpoes);
  const paired = [...dependenciesOf.values()].flat();
  // A CPOE that another depends on is reported inside that CPOE's report.
  const dependedOn = new Set(paired.flatMap(({ exact }) => exact));
  const namesakes = new Set(paired.map(({ namesake }) => namesake));
  const reported = cpoes.filter((cpoe) => !dependedOn.has(cpoe));
  const topLevel = reported.filter((cpoe) => !namesakes.has(cpoe));
  const sources = sourcesOf(cpoes, new Set(topLevel), new Set(candidates), context);

  async function checkAll(pairs: Pairs): Promise<Examination> {
    const companionsOf = await tieCompanions(companions, cpoes, topLevel, pairs);
    const checked = new Map<Cpoe, Promise<Finding>>();

    function check(cpoe: Cpoe, depth: number): Promise<Finding> {
      const finding = checked.get(cpoe) ?? checkUncached(cpoe, depth);
      checked.set(cpoe, finding);
      return finding;
    }

    async function checkUncached(cpoe: Cpoe, depth: number): Promise<Finding> {
      enforce('chainLength', depth, `The chain of CPOEs that depend on ${cpoe.file.path}`);
      const withFindings = async (dependency: Dependency): Promise<CheckedDependency> => ({
        ...dependency,
        findings: await Promise.all(dependency.exact.map((exact) => check(exact, depth + 1))),
      });
      const dependencies = await Promise.all(dependenciesOf.get(cpoe)?.map(withFindings) ?? []);
      const source = await checkSource(sources.get(cpoe), pairs);
      return checkCpoe(cpoe, source, companionsOf.get(cpoe) ?? [], dependencies, context);
    }

    const findings = await mapConcurrently(reported, (cpoe) => check(cpoe, 1), CHECK_CONCURRENCY);
    for (const orphan of companionsOf.get(undefined) ?? []) findings.push(orphanFinding(orphan));
    for (const { file, envelope, damage } of signedFiles) {
      if (envelope) findings.push(await checkEnvelope(file, envelope, context));
      if (damage) findings.push(damagedFinding(file, damage));
    }
    return { findings, remarks: companions.map((companion) => [companion.file, noCpoeCheck(companion)]) };
  }

  return {
    evidence: signedFiles
      .filter((found) => found.cpoes.length > 0 || found.attestations.length === 0)
      .map(({ file }) => file),
    // Without a CPOE, do not claim the companions: they may belong to other evidence.
    companions: cpoes.length > 0 ? companions.map(({ file }) => file) : [],
    wants: () => [...sources.values()],
    check: checkAll,
  };
}

function orphanFinding({ file, kind }: Companion): Finding {
  const message = `${quote(file.path)} is ${KIND_NAMES[kind]}, and fits none of the CPOEs that came with it.`;
  const next = { text: 'Check it together with the one CPOE that it belongs to, or leave it out.' };
  return standaloneFinding(file, 'A file without its CPOE', fail('corsair.orphan', message, next));
}

function damagedFinding(file: EvidenceFile, damage: MalformedError): Finding {
  const message = `${quote(file.path)} cannot be read: ${damage.message}.`;
  return standaloneFinding(
    file,
    'Unreadable token',
    unverified('corsair.damaged', message, { text: remedyFor(damage) }),
  );
}

function noCpoeCheck({ file, kind }: Companion): Check {
  const message = `No CPOE was found. ${quote(file.path)} looks like ${KIND_NAMES[kind]}.`;
  return unverified('corsair.no-cpoe', message, { text: 'Add the CPOE that it belongs to.', action: 'add-files' });
}

function standaloneFinding(file: EvidenceFile, title: string, check: Check): Finding {
  const notChecked: Omission[] = [{ code: check.code, message: 'Nothing vouches for what this file says.' }];
  return newFinding({ format: 'corsair', title, files: [file], checks: [check], notChecked });
}
