// Files and folders on disk as byte sources.
import fs, { type BigIntStats } from 'node:fs';
import { readFile, readdir } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { mapConcurrently, unique } from '../engine/collections.ts';
import { SealcheckError, messageOf } from '../engine/errors.ts';
import { type ByteSource, bytesSource, readAhead } from '../engine/intake/source.ts';
import type { Chunks, HashName } from '../engine/platform.ts';
import { hashOnThread } from './hash-pool.ts';

// These are called for every file, and are much faster than their equivalents in node:fs/promises.
const stat = promisify(fs.stat);
const open = promisify(fs.open);
const read = promisify(fs.read);

const CHUNK_BYTES = 1024 * 1024;
/** From this size on, hashing a file takes longer than starting a thread. */
const THREAD_BYTES = 32 * 1024 * 1024;
const CHANGED = 'it changed while it was being checked';
const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder, or it is a link to one that is gone',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder, where a file is needed',
  ELOOP: 'it is a link that leads back to itself',
};

export function unreadable(path: string, cause: unknown): SealcheckError {
  if (cause instanceof SealcheckError) return cause;
  const code = cause instanceof Error && 'code' in cause ? String(cause.code) : '';
  return new SealcheckError('unreadable', `${path} cannot be read: ${CAUSES[code] ?? messageOf(cause)}.`, { cause });
}

export async function readWhole(path: string): Promise<Uint8Array> {
  return readFile(path).catch((error: unknown) => Promise.reject(unreadable(path, error)));
}

/** Every file at or below the paths, named by its place below the folder that the paths have in common. */
export async function sourcesFor(paths: readonly string[]): Promise<ByteSource[]> {
  const roots = unique(paths.map((path) => resolve(path)));
  const base = commonFolder(roots);
  const sources = new Map<string, ByteSource>();

  async function visit(path: string, name: string, ancestors: readonly BigIntStats[]): Promise<void> {
    try {
      // On NTFS a file's id takes 64 bits, and as a `number` two folders could have the same.
      const stats = await stat(path, { bigint: true });
      if (stats.isFile()) {
        sources.set(path, fileSource(path, name, Number(stats.size)));
      } else if (stats.isDirectory()) {
        if (ancestors.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino)) throw new Error(CAUSES.ELOOP);
        const above = [...ancestors, stats];
        await mapConcurrently(await readdir(path), (entry) => visit(join(path, entry), `${name}/${entry}`, above));
      } else if (ancestors.length === 0 && (stats.isFIFO() || stats.isSocket())) {
        // A pipe that the user named, such as /dev/stdin. It can be read only once.
        sources.set(path, bytesSource(name, await readFile(path)));
      } else {
        throw new Error('it is a device or a pipe, not a file');
      }
    } catch (error) {
      throw unreadable(path, error);
    }
  }

  for (const root of roots) await visit(root, relative(base, root).split(sep).join('/'), []);
  return [...sources.values()];
}

function commonFolder(paths: readonly string[]): string {
  let folder = dirname(paths[0] ?? '.');
  const holds = (path: string): boolean => path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
  while (!paths.every(holds) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

/** `fs.openAsBlob` would be simpler, but Node 20 gives its size modulo 2^32. */
export function fileSource(path: string, name: string, size: number): ByteSource {
  async function* stream(start: number, end: number): Chunks {
    const descriptor = await open(path, 'r').catch((error: unknown) => Promise.reject(unreadable(path, error)));
    try {
      yield* readAhead(start, end, CHUNK_BYTES, async (from, to) => {
        // One byte more is asked for at the end, to notice a file that has grown.
        const buffer = Buffer.allocUnsafeSlow(to - from + (to === size ? 1 : 0));
        const { bytesRead } = await read(descriptor, buffer, 0, buffer.length, from);
        if (bytesRead !== to - from) throw new Error(CHANGED);
        return new Uint8Array(buffer.buffer, 0, bytesRead);
      });
    } catch (error) {
      throw unreadable(path, error);
    } finally {
      fs.closeSync(descriptor);
    }
  }

  async function digest(hash: HashName, onRead?: (bytes: number) => void): Promise<Uint8Array> {
    let length = 0;
    const result = await hashOnThread({ path, algorithm: hash }, (bytes) => {
      length += bytes;
      onRead?.(bytes);
    }).catch((error: unknown) => Promise.reject(error instanceof DOMException ? error : unreadable(path, error)));
    if (length !== size) throw unreadable(path, CHANGED);
    return result;
  }

  return { path: name, size, stream, ...(size >= THREAD_BYTES && { digest }) };
}
