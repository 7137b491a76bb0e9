// Helpers for sealing and signing when the evidence is one new file, written beside its subject.
import { lstatSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import type { ByteSource } from '../../engine/intake/source.ts';
import { fileSource, unreadable } from '../sources.ts';
import { SealingError, unwritable } from './errors.ts';
import { refusePrivateKeys } from './stray-keys.ts';
import { writeNewFile } from './write.ts';

type Occupied = 'already-sealed' | 'already-signed';

export async function openFile(path: string): Promise<ByteSource> {
  const stats = await stat(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
  if (!stats.isFile())
    throw unreadable(
      path,
      stats.isDirectory() ? 'it is a folder, where a file is needed' : 'it is a device or a pipe, not a file',
    );
  const file = fileSource(path, basename(path).normalize('NFC'), stats.size);
  await refusePrivateKeys([file]);
  return file;
}

export function refuseIfExists(path: string, code: Occupied): void {
  try {
    if (!lstatSync(path, { throwIfNoEntry: false })) return;
  } catch (error) {
    throw unwritable(path, error);
  }
  throw new SealingError(
    code,
    `${path} is already there, and is never overwritten. To make it afresh, first move it away.`,
  );
}

export function writeEvidence(path: string, content: Uint8Array, code: Occupied): void {
  refuseIfExists(path, code);
  try {
    writeNewFile(path, content);
  } catch (error) {
    throw unwritable(path, error);
  }
}
