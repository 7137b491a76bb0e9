// Works out a run's id and parents from the options, the manifest and the pre-seal, which must all agree.
import { basename, resolve } from 'node:path';
import { latin1, utf8 } from '../../engine/encoding/bytes.ts';
import { isJsonObject, parseJson } from '../../engine/encoding/json.ts';
import { decodeText, decodeUtf8 } from '../../engine/encoding/text.ts';
import { quote, quoteAll } from '../../engine/encoding/wording.ts';
import { MalformedError, attempt } from '../../engine/errors.ts';
import { canonicalJson } from '../../engine/formats/seal/canonical-json.ts';
import { isRunId } from '../../engine/formats/seal/record.ts';
import { MANIFEST, PRESEAL } from '../../issuer/layout.ts';
import { type Preseal, parsePreseal } from '../../issuer/preseal.ts';
import { SealingError } from './errors.ts';
import type { RunFolder } from './run-folder.ts';

interface Manifest {
  runId: string;
  parents: string[];
}

export interface Declared {
  runId: string;
  manifest: Manifest | undefined;
  preseal: Preseal | undefined;
}

export function readDeclared(folder: string, run: RunFolder, given: string | undefined): Declared {
  const manifest = parseOrRefuse(MANIFEST, run.manifest, parseManifest);
  const preseal = parseOrRefuse(PRESEAL, run.preseal, (bytes) => parsePreseal(decodeText(bytes)));
  const runId = given ?? manifest?.runId ?? preseal?.runId ?? basename(resolve(folder));
  for (const [path, stated] of [
    [MANIFEST, manifest?.runId],
    [PRESEAL, preseal?.runId],
  ] as const) {
    if (stated === undefined || stated === runId) continue;
    throw new SealingError('bad-run', `${path} calls this run ${quote(stated)}, not ${quote(runId)}.`);
  }
  refuseBadRunId(runId, manifest && `Change run_id in ${MANIFEST}.`);
  return { runId, manifest, preseal };
}

export function refuseBadRunId(runId: string, remedy = 'Choose one with --run-id.'): void {
  if (isRunId(runId)) return;
  throw new SealingError(
    'bad-run',
    `${quote(runId)} cannot be the run’s id, which takes 1 to 60 bytes of UTF-8 with no control characters. ${remedy}`,
  );
}

export function newManifest(runId: string, parents: string[]): Uint8Array {
  return utf8(canonicalJson({ run_id: runId, ...(parents.length > 0 && { parents }) }));
}

/**
 * Requires the manifest to list exactly the parents whose seals were given, since the user's manifest is never edited.
 */
export function refuseOtherParents({ parents: named }: Manifest, given: readonly string[]): void {
  const unnamed = given.filter((id) => !named.includes(id));
  if (unnamed.length > 0) {
    throw new SealingError('bad-parent', `Add ${quoteAll(unnamed)} to the list "parents" in ${MANIFEST}.`);
  }
  const absent = named.filter((id) => !given.includes(id));
  if (absent.length > 0) {
    throw new SealingError('bad-parent', `${MANIFEST} builds on ${quoteAll(absent)}. Name each seal with --parent.`);
  }
}

function parseManifest(bytes: Uint8Array): Manifest {
  const text = decodeText(bytes);
  const json = parseJson(text);
  if (!isJsonObject(json) || typeof json.run_id !== 'string') {
    throw new MalformedError('it is not a JSON object with a run_id that is text');
  }
  // Latin-1 is only a guess at a legacy code page, and a wrong guess would be signed for good.
  const isGuessed = decodeUtf8(bytes) === undefined && latin1(bytes).endsWith(text);
  if (isGuessed && /[^ -~]/.test(json.run_id)) {
    throw new MalformedError('its run_id is in an unknown character encoding. Save the file as UTF-8');
  }
  const parents = json.parents ?? [];
  if (!Array.isArray(parents) || !parents.every((id) => typeof id === 'string')) {
    throw new MalformedError('its parents are not a list of seal ids');
  }
  return { runId: json.run_id, parents: parents.map((id) => id.toLowerCase()) };
}

function parseOrRefuse<T>(path: string, bytes: Uint8Array | undefined, parse: (bytes: Uint8Array) => T): T | undefined {
  const parsed = bytes && attempt(() => parse(bytes));
  if (parsed instanceof MalformedError) throw new SealingError('bad-run', `${path} cannot be read: ${parsed.message}.`);
  return parsed;
}
