import { unique } from '../../collections.ts';
import { type JsonObject, isJsonObject, parseJson } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { asMalformed, orUndefined } from '../../errors.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { inFile } from '../../limits.ts';
import { coverageRow } from '../../pairing/coverage.ts';
import { textChangeOf } from '../../pairing/text-changes.ts';
import { fail, missing, note, pass } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import { hashOrUndefined } from './hashes.ts';
import type { SealRecord } from './record.ts';

export interface ManifestOutcome extends Outcome {
  /** The parents that the sealed manifest names. */
  parents: string[];
  /** The manifest's content, if its hash is the sealed one. */
  members?: JsonObject | undefined;
}

const CODE = 'seal.manifest';

const NOT_SUPPLIED: Omission = {
  code: CODE,
  message: 'The run’s manifest was not supplied, so neither it nor any earlier seal that it names was checked.',
};

const UNKNOWN_PARENTS = missing(
  'seal.lineage',
  'The manifest is as sealed, but its list of earlier seals cannot be read.',
  {
    text: 'Ask the issuer for a bundle whose manifest is a JSON object, with any parents as a list of seal ids.',
  },
);

export async function checkManifest(record: SealRecord, manifests: readonly EvidenceFile[]): Promise<ManifestOutcome> {
  const expected = record.run_manifest_sha256;
  const hashes = await Promise.all(manifests.map(hashOrUndefined));
  const outcome = await compareManifests(manifests, expected, hashes);
  const sealed = manifests[hashes.indexOf(expected)];
  if (!sealed) return { ...outcome, parents: [] };

  const manifest = await readManifest(sealed);
  const parents = manifest && parentsOf(manifest);
  const checks: Check[] = parents ? [] : [UNKNOWN_PARENTS];
  if (manifest && manifest.run_id !== record.run_id) {
    checks.push(note('seal.run-id', 'The manifest does not name the same run as the seal.'));
  }
  return { ...combine([outcome, { checks }]), parents: parents ?? [], members: manifest };
}

/** `hashes` holds each manifest's hash, in the same order. */
export async function compareManifests(
  manifests: readonly EvidenceFile[],
  expected: string,
  hashes: (string | undefined)[],
): Promise<Outcome> {
  if (manifests.length === 0) return { notChecked: [NOT_SUPPLIED] };
  return combine(await Promise.all(manifests.map((file, index) => compareManifest(file, expected, hashes[index]))));
}

async function compareManifest(file: EvidenceFile, expected: string, actual: string | undefined): Promise<Outcome> {
  const matches = actual === expected;
  const check = matches
    ? pass(CODE, 'The run’s manifest is exactly as sealed.')
    : fail(CODE, `${quote(file.path)} has changed since the run was sealed.`);
  const status = matches ? 'match' : 'differs';
  const change = !matches && (await textChangeOf(file, async (copy) => (await copy.sha256Hex()) === expected));
  return { checks: [check], coverage: [{ ...coverageRow(file, 'manifest', status, expected, actual), ...change }] };
}

export async function readManifest(file: EvidenceFile): Promise<JsonObject | undefined> {
  const text = await file.text();
  const json = orUndefined(await inFile(file.path, () => parseJson(text, 'last-wins')).catch(asMalformed));
  return isJsonObject(json) ? json : undefined;
}

/** Returns undefined if `parents` is not a list of ids. */
export function parentsOf({ parents }: JsonObject): string[] | undefined {
  if (parents === undefined || parents === null) return [];
  if (!Array.isArray(parents) || !parents.every((id) => typeof id === 'string')) return undefined;
  return unique(parents.map((id) => id.toLowerCase()));
}
