import { concat, utf8 } from '../encoding/bytes.ts';
import { SealcheckError, messageOf } from '../errors.ts';
import type { Chunks, HashName } from '../platform.ts';

/** Content that is read only when it is needed, and can be read again. */
export interface ByteSource {
  /** The file's place in the drop, with `/` between folders. */
  readonly path: string;
  readonly size: number;
  /** The bytes from `start` up to `end`. Both lie within `size`. */
  stream(start: number, end: number): Chunks;
  /** Where the source can hash all of itself faster than it can be streamed. It ends with any error from `onRead`. */
  digest?: (hash: HashName, onRead?: (bytes: number) => void) => Promise<Uint8Array>;
}

/** One file for `verify`: a browser `File`, content with a path, or a source of your own. */
export type Input = File | { path: string; data: Uint8Array | Blob | string } | ByteSource;

const BLOB_CHUNK_BYTES = 8 * 1024 * 1024;
/** A browser hashes fastest what it gets in one piece. */
export const ONE_PIECE_BYTES = 64 * 1024 * 1024;

export function toSource(input: Input): ByteSource {
  if (input instanceof Blob) return blobSource(input.webkitRelativePath || input.name, input);
  if ('stream' in input) return input;
  const { path, data } = input;
  return data instanceof Blob
    ? blobSource(path, data)
    : bytesSource(path, typeof data === 'string' ? utf8(data) : data);
}

export function totalSize(sources: readonly ByteSource[]): number {
  return sources.reduce((sum, { size }) => sum + size, 0);
}

export function bytesSource(path: string, bytes: Uint8Array): ByteSource {
  return { path, size: bytes.length, stream: (start, end) => chunksOf(bytes.subarray(start, end)) };
}

function blobSource(path: string, blob: Blob): ByteSource {
  return {
    path,
    size: blob.size,
    stream: (start, end) =>
      readAhead(start, end, end - start > ONE_PIECE_BYTES ? BLOB_CHUNK_BYTES : ONE_PIECE_BYTES, async (from, to) => {
        try {
          return new Uint8Array(await (to - from === blob.size ? blob : blob.slice(from, to)).arrayBuffer());
        } catch (error) {
          const message = `${path} cannot be read. It may have been moved or changed since it was added (${messageOf(error)})`;
          throw new SealcheckError('unreadable', message, { cause: error });
        }
      }),
  };
}

/** Streams a range through `read`, fetching each piece while the one before is being used. */
export async function* readAhead(
  start: number,
  end: number,
  step: number,
  read: (from: number, to: number) => Promise<Uint8Array>,
): Chunks {
  const begin = (from: number): Promise<Uint8Array> | undefined =>
    from < end ? read(from, Math.min(end, from + step)) : undefined;
  let next = begin(start);
  let settled: Promise<unknown> | undefined;
  try {
    for (let at = start + step; next; at += step) {
      const chunk = await next;
      next = begin(at);
      settled = next?.catch(() => undefined);
      yield chunk;
    }
  } finally {
    // A consumer that stops early leaves one read under way. It must end before its file is closed.
    await settled;
  }
}

// eslint-disable-next-line @typescript-eslint/require-await -- only an async generator is an AsyncIterable
export async function* chunksOf(...parts: Uint8Array[]): Chunks {
  yield* parts;
}

export async function collect(chunks: Chunks): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return parts.length === 1 && parts[0] ? parts[0] : concat(parts);
}

/** The bytes from `start` up to `end` of a stream that can only be read from its beginning. */
export async function* sliceChunks(chunks: Chunks, start: number, end: number): Chunks {
  let at = 0;
  for await (const chunk of chunks) {
    if (at + chunk.length > start) yield chunk.subarray(Math.max(0, start - at), end - at);
    at += chunk.length;
    if (at >= end) return;
  }
}
