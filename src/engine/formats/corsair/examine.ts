import { mapConcurrently } from '../../collections.ts';
import { quote } from '../../encoding/wording.ts';
import type { MalformedError } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { enforce } from '../../limits.ts';
import { fail, unverified } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import { Trust } from '../../trust/trust.ts';
import { type Context, type Examination, type Finding, newFinding } from '../format.ts';
import type { Ledger } from '../ledger.ts';
import { withoutTrailers } from '../sealed-content.ts';
import { attach } from './attach.ts';
import { checkCpoe } from './check-cpoe.ts';
import type { Keys } from './check-signer.ts';
import { type Companion, KIND_NAMES } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { type CheckedDependency, type Dependency, pairDependencies } from './dependencies.ts';
import { gatherCompanions, gatherSigned, gatherKeys } from './gather.ts';
import { Keyring } from './keyring.ts';
import { checkEnvelope } from './legacy.ts';

/** Enough signatures under way to keep the platform's threads busy. */
const CHECK_WIDTH = 64;

/** `promising` are those of the `candidates` that bear one of Corsair's marks. */
export async function examineCorsair(
  promising: readonly EvidenceFile[],
  candidates: readonly EvidenceFile[],
  { trust, at }: Context,
  earlier: Ledger,
): Promise<Examination> {
  const signedFiles = await gatherSigned(await withoutTrailers(promising, earlier));
  const cpoes = signedFiles.flatMap((found) => found.cpoes);
  const read = new Set(signedFiles.map(({ file }) => file));
  const offered = await withoutTrailers(cpoes.length > 0 ? candidates : promising, earlier);
  const others = offered.filter((file) => !read.has(file));
  const attestations = signedFiles.flatMap((found) => found.attestations);
  const companions = [...attestations, ...(await gatherCompanions(others, cpoes))];

  const fileOf = await gatherKeys(others);
  const supplied = new Keyring(new Trust([...fileOf.keys()]), 'issuer');
  const keys = { issuers: new Keyring(trust, 'issuer'), logs: new Keyring(trust, 'log'), supplied, fileOf };
  const findings = await checkAll(cpoes, companions, keys, at, earlier);
  for (const { file, envelope, damage } of signedFiles) {
    if (envelope) findings.push(await checkEnvelope(file, envelope, keys.issuers, at));
    if (damage) findings.push(damagedFinding(file, damage));
  }
  return { findings, remarks: companions.map((companion) => [companion.file, withoutCpoe(companion)]) };
}

/** Checks each CPOE once. One that another depends on is reported within that one. */
async function checkAll(
  cpoes: readonly Cpoe[],
  companions: readonly Companion[],
  keys: Keys,
  at: Date,
  earlier: Ledger,
): Promise<Finding[]> {
  const dependenciesOf = pairDependencies(cpoes);
  const paired = [...dependenciesOf.values()].flat();
  const folded = new Set(paired.flatMap(({ exact }) => exact));
  const namesakes = new Set(paired.map(({ namesake }) => namesake));
  const reported = cpoes.filter((cpoe) => !folded.has(cpoe));
  const mains = reported.filter((cpoe) => !namesakes.has(cpoe));
  const { companionsOf, orphans } = attach(cpoes, mains, companions, earlier);

  const checked = new Map<Cpoe, Promise<Finding>>();
  function check(cpoe: Cpoe, depth: number): Promise<Finding> {
    const finding = checked.get(cpoe) ?? checkAnew(cpoe, depth);
    checked.set(cpoe, finding);
    return finding;
  }
  async function checkAnew(cpoe: Cpoe, depth: number): Promise<Finding> {
    enforce('chainLength', depth, `The chain of CPOEs that depend on ${cpoe.file.path}`);
    const withFindings = async (dependency: Dependency): Promise<CheckedDependency> => ({
      ...dependency,
      findings: await Promise.all(dependency.exact.map((exact) => check(exact, depth + 1))),
    });
    const dependencies = await Promise.all(dependenciesOf.get(cpoe)?.map(withFindings) ?? []);
    return checkCpoe(cpoe, companionsOf.get(cpoe) ?? [], dependencies, keys, at);
  }
  return [...(await mapConcurrently(reported, (cpoe) => check(cpoe, 1), CHECK_WIDTH)), ...orphans.map(orphanFinding)];
}

/** Plain JSON among several CPOEs may be anything, so it is not called altered; but the drop does not pass with it. */
function orphanFinding({ file, kind }: Companion): Finding {
  const message = `${quote(file.path)} is ${KIND_NAMES[kind]}, and fits none of the CPOEs that came with it.`;
  const next = { text: 'Check it together with the one CPOE that it belongs to, or leave it out.' };
  const objection = kind === 'source' ? unverified : fail;
  return unplaced(file, 'A file without its CPOE', objection('corsair.orphan', message, next));
}

function damagedFinding(file: EvidenceFile, damage: MalformedError): Finding {
  const message = `${quote(file.path)} cannot be read: ${damage.message}.`;
  return unplaced(file, 'Unreadable token', unverified('corsair.damaged', message, { text: 'Get a whole copy.' }));
}

function withoutCpoe({ file, kind }: Companion): Check {
  const message = `No CPOE was found. ${quote(file.path)} looks like ${KIND_NAMES[kind]}.`;
  return unverified('corsair.no-cpoe', message, { text: 'Add the CPOE that it belongs to.', action: 'add-files' });
}

function unplaced(file: EvidenceFile, title: string, check: Check): Finding {
  const notChecked: Omission[] = [{ code: check.code, message: 'Nothing vouches for what this file says.' }];
  return newFinding({ format: 'corsair', title, files: [file], checks: [check], notChecked });
}
