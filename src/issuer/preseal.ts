// The pre-seal records a run's inputs at its start. It guards against accidents, but is unsigned and is not evidence.
import { isJsonObject, parseJson } from '../engine/encoding/json.ts';
import { toIsoSeconds } from '../engine/encoding/time.ts';
import { quoteAll, singularOrPlural } from '../engine/encoding/wording.ts';
import { MalformedError } from '../engine/errors.ts';
import { type HashList, hashOfList, parseHashList } from '../engine/formats/seal/hash-list.ts';

export interface Preseal {
  runId: string;
  inputs: HashList;
}

export function writePreseal({ runId, inputs }: Preseal, startedAt: Date): string {
  const state = {
    profile: 'seal1',
    run_id: runId,
    started_at: toIsoSeconds(startedAt),
    inputs_sha256: hashOfList(inputs),
    inputs: Object.fromEntries(inputs),
  };
  return `${JSON.stringify(state, undefined, 2)}\n`;
}

export function parsePreseal(text: string): Preseal {
  const json = parseJson(text);
  if (!isJsonObject(json) || typeof json.run_id !== 'string' || !isJsonObject(json.inputs)) {
    throw new MalformedError('it does not hold a run_id and a list of inputs');
  }
  const inputs = parseHashList(JSON.stringify(json.inputs));
  if (hashOfList(inputs) !== json.inputs_sha256) throw new MalformedError('its list of inputs was changed');
  return { runId: json.run_id, inputs };
}

/** A clause for each way in which the inputs differ, such as `“inputs/a.csv” was changed`. */
export function inputChanges(before: HashList, now: HashList): string[] {
  const changes = {
    changed: [...before.keys()].filter((name) => now.has(name) && now.get(name) !== before.get(name)),
    added: [...now.keys()].filter((name) => !before.has(name)),
    removed: [...before.keys()].filter((name) => !now.has(name)),
  };
  return Object.entries(changes)
    .filter(([, names]) => names.length > 0)
    .map(([how, names]) => {
      return `${quoteAll(names.map((name) => `inputs/${name}`))} ${singularOrPlural(names.length, 'was', 'were')} ${how}`;
    });
}
