import { unique } from '../../collections.ts';
import { type JsonObject, isJsonObject, parseJson } from '../../encoding/json.ts';
import { attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, missing, note, pass } from '../../report/checks.ts';
import { quote } from '../../report/wording.ts';
import { hashOrNothing } from './check-file-set.ts';
import { type Outcome, combine } from '../outcome.ts';
import type { SealRecord } from './record.ts';

export interface ManifestOutcome extends Outcome {
  /** The parents that the sealed manifest names. */
  parents: string[];
}

export async function checkManifest(record: SealRecord, manifests: readonly EvidenceFile[]): Promise<ManifestOutcome> {
  const expected = record.run_manifest_sha256;
  const hashes = await Promise.all(manifests.map(hashOrNothing));
  const outcome = compareManifests(manifests, expected, hashes);
  const sealed = manifests[hashes.indexOf(expected)];
  if (!sealed) return { ...outcome, parents: [] };

  const text = await sealed.text();
  const json = orUndefined(attempt(() => parseJson(text, 'last-wins')));
  const manifest = isJsonObject(json) ? json : undefined;
  const parents = manifest && parentsOf(manifest);
  const checks = [];
  if (!parents)
    checks.push(missing('seal.lineage', 'The manifest is as sealed, but its list of earlier seals cannot be read.'));
  if (manifest && manifest.run_id !== record.run_id)
    checks.push(note('seal.run-id', 'The manifest does not name the same run as the seal.'));
  return { ...combine([outcome, { checks }]), parents: parents ?? [] };
}

/** `hashes` holds each manifest's hash, in the same order. */
export function compareManifests(
  manifests: readonly EvidenceFile[],
  expected: string,
  hashes: (string | undefined)[],
): Outcome {
  const code = 'seal.manifest';
  if (manifests.length === 0) {
    return {
      notChecked: [
        {
          code,
          message: 'The run’s manifest was not supplied, so neither it nor any earlier seal that it names was checked.',
        },
      ],
    };
  }
  return combine(
    manifests.map(({ path, size }, index) => {
      const actual = hashes[index];
      const matches = actual === expected;
      return {
        checks: [
          matches
            ? pass(code, 'The run’s manifest is exactly as sealed.')
            : fail(code, `${quote(path)} has changed since the run was sealed.`),
        ],
        coverage: [
          { path, role: 'manifest', status: matches ? 'match' : 'differs', size, expected, ...(actual && { actual }) },
        ],
      };
    }),
  );
}

function parentsOf({ parents }: JsonObject): string[] | undefined {
  if (parents === undefined || parents === null) return [];
  if (!Array.isArray(parents) || !parents.every((id) => typeof id === 'string')) return undefined;
  return unique(parents.map((id) => id.toLowerCase()));
}
