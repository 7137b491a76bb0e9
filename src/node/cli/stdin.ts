import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { ByteSource } from '../../engine/index.ts';
import { fileSource, unreadable } from '../sources.ts';
import { deferSignals } from './signals.ts';

const NAME = 'standard input';

/** Keeps standard input in a temporary file while `use` runs: it may be of any size, and a ZIP is read out of order. */
export async function withStdin<T>(use: (source: ByteSource) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'sealcheck-'));
  const remove = (): Promise<void> => rm(folder, { recursive: true, force: true });
  deferSignals(remove);
  try {
    const path = join(folder, 'stdin');
    const file = createWriteStream(path);
    await pipeline(process.stdin, file).catch((error: unknown) => Promise.reject(unreadable(NAME, error)));
    return await use(fileSource(path, NAME, file.bytesWritten));
  } finally {
    await remove();
  }
}
