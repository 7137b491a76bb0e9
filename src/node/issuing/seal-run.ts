import { randomUUID } from 'node:crypto';
import { sha256Hex } from '../../engine/crypto/hash.ts';
import { equalBytes, utf8 } from '../../engine/encoding/bytes.ts';
import { quote } from '../../engine/encoding/wording.ts';
import type { HashList } from '../../engine/formats/seal/hash-list.ts';
import type { SignedRecord } from '../../engine/formats/seal/record.ts';
import { isSystemFile } from '../../engine/intake/paths.ts';
import { bytesSource, totalSize } from '../../engine/intake/source.ts';
import { INPUT_LIST, MANIFEST, PRESEAL } from '../../issuer/layout.ts';
import { inputChanges, writePreseal } from '../../issuer/preseal.ts';
import { issuerFingerprint, issuerPem, signRun } from '../../issuer/sign.ts';
import { SealingError } from './errors.ts';
import { type Meter, type ProgressOptions, hashFiles, meter } from './hashing.ts';
import { type Passphrase, readSigningKey } from './keys.ts';
import { newManifest, readDeclared, refuseOtherParents } from './manifest.ts';
import { readLineage } from './parents.ts';
import { type RunFolder, openRunFolder } from './run-folder.ts';
import { notVerified, refuseUnlessVerified } from './self-check.ts';
import { writeBundle } from './write.ts';

export interface StartOptions extends ProgressOptions {
  /** The default is the manifest's `run_id`, else the one that the run was started with, else the folder's name. */
  runId?: string | undefined;
  /** Seal what links point to, even outside the folder. */
  followLinks?: boolean | undefined;
}

export interface SealOptions extends StartOptions {
  /** The path of an Ed25519 private key in PKCS #8 form, or the bytes of such a file. */
  key: string | Uint8Array;
  passphrase?: Passphrase;
  /** Paths of the earlier seals on which this run builds: their folders, archives or pictures. */
  parents?: readonly string[] | undefined;
}

export interface StartedRun {
  runId: string;
  /** The number of inputs recorded. */
  inputs: number;
}

export interface IssuedSeal {
  runId: string;
  sealId: string;
  issuedAt: string;
  /** The fingerprint of the key that signed. */
  fingerprint: string;
}

export interface SealedRun extends IssuedSeal {
  /** The numbers of inputs and outputs sealed. */
  inputs: number;
  outputs: number;
  parents: IssuedSeal[];
  /** The files in the folder that lie outside `inputs/` and `results/`, and that the seal does not cover. */
  notSealed: string[];
}

/** Records a run's inputs before it starts, so that `sealRun` can refuse if they change. */
export async function startRun(folder: string, options: StartOptions = {}): Promise<StartedRun> {
  const run = await openRunFolder(folder, options);
  if (run.preseal) {
    throw new SealingError('already-started', `${folder} was already started. To start afresh, remove ${PRESEAL}.`);
  }
  const { runId } = readDeclared(folder, run, options.runId);
  const inputs = await hashFiles(run.inputs, 'inputs/', meter(totalSize(run.inputs), options));
  options.signal?.throwIfAborted();
  writeBundle(folder, new Map([[PRESEAL, utf8(writePreseal({ runId, inputs }, new Date()))]]));
  return { runId, inputs: inputs.size };
}

/** Seals a run's folder. The bundle is verified before it is written, and is written whole or not at all. */
export async function sealRun(folder: string, options: SealOptions): Promise<SealedRun> {
  const run = await openRunFolder(folder, options);
  if (!run.hasResultsFolder) {
    throw new SealingError(
      'bad-run',
      `${folder} has no results folder. Put the run’s outputs in results/, or seal all of it with --whole.`,
    );
  }
  const { runId, manifest, preseal } = readDeclared(folder, run, options.runId);
  const key = await readSigningKey(options.key, options.passphrase);
  const { parents, ancestors } = await readLineage(options.parents ?? []);
  const parentIds = parents.map(({ record }) => record.seal_id);
  if (manifest) refuseOtherParents(manifest, parentIds);

  // Each file is read twice: to seal it, and to verify the seal.
  const onRead = meter(2 * totalSize([...run.inputs, ...run.outputs]), options);
  const inputs = await hashFiles(run.inputs, 'inputs/', onRead);
  if (preseal) refuseChangedInputs(preseal.inputs, inputs);
  const outputs = await hashFiles(run.outputs, 'results/', onRead);

  const manifestBytes = run.manifest ?? newManifest(runId, parentIds);
  const manifestHash = sha256Hex(manifestBytes);
  const signed = await signRun(
    { sealId: randomUUID(), runId, issuedAt: new Date(), inputs, outputs, manifestHash },
    key,
  );
  // Loaded late, so that whoever imports this module only to verify does not wait for the drawing code.
  const { drawBundle } = await import('./draw-bundle.ts');
  const files = await drawBundle({ inputs, outputs }, signed, ancestors);
  for (const { record, manifest: bytes } of ancestors)
    if (bytes) files.set(`seal/parents/${record.seal_id}.manifest.json`, bytes);
  if (!run.manifest) files.set(MANIFEST, manifestBytes);
  if (run.inputList) keepInputList(run.inputList, files);

  // List the folder again, to detect a pipeline that is still writing.
  await checkBundle(await openRunFolder(folder, options), files, [signed, ...ancestors], onRead);
  options.signal?.throwIfAborted();
  writeBundle(folder, files, preseal !== undefined);
  const counts = { inputs: inputs.size, outputs: outputs.size };
  return { ...describeSeal(signed), ...counts, parents: parents.map(describeSeal), notSealed: run.others };
}

function refuseChangedInputs(atStart: HashList, now: HashList): void {
  const changes = inputChanges(new Map([...atStart].filter(([path]) => !isSystemFile(path))), now);
  if (changes.length === 0) return;
  throw new SealingError('inputs-changed', `Since the run was started, ${changes.join('; ')}. It was not sealed.`);
}

/** Keeps an existing input list, as left by an interrupted call. Refuses it if it differs from the new one. */
function keepInputList(present: Uint8Array, files: Map<string, Uint8Array>): void {
  if (!equalBytes(present, files.get(INPUT_LIST) ?? new Uint8Array())) {
    throw new SealingError('bad-run', `${INPUT_LIST} is not the list that sealing would write there. Move it away.`);
  }
  files.delete(INPUT_LIST);
}

/** Verifies the folder with the new files in it. */
async function checkBundle(
  run: RunFolder,
  files: ReadonlyMap<string, Uint8Array>,
  seals: readonly SignedRecord[],
  onRead: Meter,
): Promise<void> {
  if (!run.manifest && !files.has(MANIFEST)) throw notVerified('seal', `${quote(MANIFEST)} is gone.`);
  const held = [[MANIFEST, run.manifest], [INPUT_LIST, run.inputList], ...files] as const;
  const made = held.flatMap(([path, bytes]) => (bytes ? [bytesSource(path, bytes)] : []));
  const trust = seals.map(({ record }) => issuerPem(record));
  await refuseUnlessVerified('seal', { made, content: [...run.inputs, ...run.outputs], trust }, onRead);
}

export function describeSeal({ record }: SignedRecord): IssuedSeal {
  const { run_id: runId, seal_id: sealId, issued_at: issuedAt } = record;
  return { runId, sealId, issuedAt, fingerprint: issuerFingerprint(record) };
}
