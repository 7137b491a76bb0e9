import { concat } from '../encoding/bytes.ts';
import type { ChunkUse, Chunks, HashName } from '../platform.ts';

/** Content that is read only when it is needed, and can be read again. */
export interface ByteSource {
  /** The file's place in the drop, with `/` between folders. */
  readonly path: string;
  readonly size: number;
  /** The same content as a blob, if it is one. A browser can decode a picture from a blob without copying it. */
  readonly blob?: Blob | undefined;
  /** The bytes from `start` up to `end`. Both lie within `size`. */
  stream(start: number, end: number, use?: ChunkUse): Chunks;
  /** Set if the source can hash itself faster than it can be streamed. Rejects with any error that `onRead` throws. */
  digest?: (hash: HashName, onRead?: (bytes: number) => void) => Promise<Uint8Array>;
}

export function totalSize(sources: readonly ByteSource[]): number {
  return sources.reduce((sum, { size }) => sum + size, 0);
}

/** The ratio of `amount` to the input size, for limits that scale with it. Adds 1 MiB to give small inputs room. */
export function perSuppliedByte(amount: number, suppliedBytes: number): number {
  return amount / (suppliedBytes + 1024 * 1024);
}

export function bytesSource(path: string, bytes: Uint8Array): ByteSource {
  return { path, size: bytes.length, stream: (start, end) => chunksOf(bytes.subarray(start, end)) };
}

/** Wraps a source to report the number of bytes read to `onRead`. A read fails with any error that `onRead` throws. */
export function metered(source: ByteSource, onRead: (bytes: number) => void): ByteSource {
  const digest = source.digest?.bind(source);
  return {
    path: source.path,
    size: source.size,
    blob: source.blob,
    ...(digest && {
      digest: (hash, alsoOnRead) => digest(hash, (bytes) => [onRead, alsoOnRead].forEach((tell) => tell?.(bytes))),
    }),
    async *stream(start, end, use): Chunks {
      for await (const chunk of source.stream(start, end, use)) {
        onRead(chunk.length);
        yield chunk;
      }
    },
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
