// Seals one file, or a whole folder of any layout, with one SVG beside it.
import { randomUUID } from 'node:crypto';
import { basename, resolve } from 'node:path';
import { sha256Hex } from '../../engine/crypto/hash.ts';
import { utf8 } from '../../engine/encoding/bytes.ts';
import { canonicalObject } from '../../engine/formats/seal/canonical-json.ts';
import { STANDALONE_ENDING, runIdFor } from '../../engine/formats/seal/standalone.ts';
import { type ByteSource, bytesSource, totalSize } from '../../engine/intake/source.ts';
import { issuerPem, signRun } from '../../issuer/sign.ts';
import { unreadable } from '../sources.ts';
import { SealingError } from './errors.ts';
import { hashFiles, meter } from './hashing.ts';
import { readSigningKey } from './keys.ts';
import { newManifest, refuseBadRunId } from './manifest.ts';
import { openFile, refuseIfExists, writeEvidence } from './one-file.ts';
import { readLineage } from './parents.ts';
import { type IssuedSeal, type SealOptions, describeSeal } from './seal-run.ts';
import { refuseUnlessVerified } from './self-check.ts';
import { walk } from './walk.ts';

export interface StandaloneSeal extends IssuedSeal {
  /** The path of the SVG that was written. */
  path: string;
  /** How many files were sealed. */
  outputs: number;
  parents: IssuedSeal[];
}

/** Writes `FILE.seal.svg`, a seal whose one output is the file. */
export function sealFile(path: string, options: SealOptions): Promise<StandaloneSeal> {
  return sealBeside(path, async () => [await openFile(path)], options, false);
}

/** Writes `DIR.seal.svg`, a seal whose outputs are all the files in the folder. Nothing is written inside it. */
export function sealFolder(path: string, options: SealOptions): Promise<StandaloneSeal> {
  async function list(): Promise<ByteSource[]> {
    const { files } = await walk(path, { followLinks: options.followLinks, isWhole: true }).catch((error: unknown) =>
      Promise.reject(error instanceof SealingError ? error : unreadable(path, error)),
    );
    if (files[0]?.path === '') throw unreadable(path, 'it is a file, where a folder is needed');
    if (files.length === 0) throw new SealingError('bad-run', `${path} holds no file to seal.`);
    return files;
  }
  return sealBeside(path, list, options, true);
}

async function sealBeside(
  subject: string,
  list: () => Promise<ByteSource[]>,
  options: SealOptions,
  isFolder: boolean,
): Promise<StandaloneSeal> {
  const name = basename(resolve(subject)).normalize('NFC');
  if (!name) throw new SealingError('bad-run', `${subject} has no folder above it, in which its seal could stand.`);
  // Resolve a path such as `report/` or `.` first, because an extension cannot be appended to it.
  const path = (subject.endsWith(basename(resolve(subject))) ? subject : resolve(subject)) + STANDALONE_ENDING;
  const files = await list();
  refuseIfExists(path, 'already-sealed');
  const runId = options.runId ?? runIdFor(name);
  refuseBadRunId(runId);
  const key = await readSigningKey(options.key, options.passphrase);
  const { parents, ancestors } = await readLineage(options.parents ?? []);

  // Each file is read twice: to seal it, and to verify the seal.
  const onRead = meter(2 * totalSize(files), options);
  const outputs = await hashFiles(files, '', onRead);
  const manifest = newManifest(
    runId,
    parents.map(({ record }) => record.seal_id),
  );
  const run = {
    sealId: randomUUID(),
    runId,
    issuedAt: new Date(),
    inputs: new Map<string, string>(),
    outputs,
    manifestHash: sha256Hex(manifest),
  };
  const signed = await signRun(run, key);
  // Loaded late, so that whoever imports this module only to verify does not wait for the drawing code.
  const { drawSeal } = await import('../../issuer/draw.ts');
  const svg = utf8(drawSeal({ ...signed, outputList: utf8(canonicalObject(outputs)), manifest, ancestors }));

  // List the files again, to detect a program that is still writing.
  const content = (await list()).map((file) => (isFolder ? { ...file, path: `${name}/${file.path}` } : file));
  const trust = [signed, ...ancestors].map(({ record }) => issuerPem(record));
  await refuseUnlessVerified('seal', { made: [bytesSource(name + STANDALONE_ENDING, svg)], content, trust }, onRead);
  options.signal?.throwIfAborted();
  writeEvidence(path, svg, 'already-sealed');
  return { ...describeSeal(signed), path, outputs: outputs.size, parents: parents.map(describeSeal) };
}
