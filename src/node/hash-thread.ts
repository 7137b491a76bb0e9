// A thread that hashes files, one after another, through one buffer.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import type { HashName } from '../engine/platform.ts';

export interface HashJob {
  path: string;
  algorithm: HashName;
}

/** A job sends any number of `read` messages, and then one `digest` or `error`. */
export type HashReply = { read: number } | { digest: Uint8Array } | { error: { code: unknown; message: string } };

/** Small enough to stay in the processor's cache between being read and being hashed. */
const buffer = Buffer.allocUnsafeSlow(256 * 1024);
const REPORT_BYTES = 16 * 1024 * 1024;

const reply = (message: HashReply): void => parentPort?.postMessage(message);

function hashFile({ path, algorithm }: HashJob): Uint8Array {
  const hash = createHash(algorithm);
  const descriptor = openSync(path, 'r');
  try {
    let read = 0;
    for (let length; (length = readSync(descriptor, buffer)) > 0;) {
      hash.update(buffer.subarray(0, length));
      if ((read += length) < REPORT_BYTES) continue;
      reply({ read });
      read = 0;
    }
    reply({ read });
    return hash.digest();
  } finally {
    closeSync(descriptor);
  }
}

parentPort?.on('message', (job: HashJob) => {
  try {
    reply({ digest: hashFile(job) });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    reply({ error: { code, message } });
  }
});
