import { SealcheckError, messageOf } from '../errors.ts';
import type { ChunkUse, Chunks } from '../platform.ts';
import { type ByteSource, readAhead } from './source.ts';

const MIB = 1024 * 1024;
/** Blobs up to this size are read in one piece, which avoids joining chunks. */
const ONE_READ_BYTES = 64 * MIB;
const KEPT_CHUNK_BYTES = 8 * MIB;
const BORROWED_CHUNK_BYTES = 2 * MIB;

/**
 * Keeps readers alive. Chromium garbage-collects a reader that only its pending read refers to, and that read then
 * never completes.
 */
const readersInUse = new Set<ReadableStreamBYOBReader>();

export function blobSource(path: string, blob: Blob): ByteSource {
  async function* stream(start: number, end: number, use?: ChunkUse): Chunks {
    try {
      const part = end - start === blob.size ? blob : blob.slice(start, end);
      const reader = use === 'borrow' && part.size > BORROWED_CHUNK_BYTES ? ownBufferReader(part) : undefined;
      let length = 0;
      for await (const chunk of reader ? borrowedChunks(reader) : keptChunks(part)) {
        length += chunk.length;
        yield chunk;
      }
      if (length !== end - start) throw new Error('its size is not the same');
    } catch (error) {
      const message = `${path} cannot be read. It may have been moved or changed since it was added (${messageOf(error)})`;
      throw new SealcheckError('unreadable', message, { cause: error });
    }
  }
  return { path, size: blob.size, blob, stream };
}

function keptChunks(blob: Blob): Chunks {
  const step = blob.size > ONE_READ_BYTES ? KEPT_CHUNK_BYTES : ONE_READ_BYTES;
  return readAhead(0, blob.size, step, async (from, to) => {
    const piece = to - from === blob.size ? blob : blob.slice(from, to);
    return new Uint8Array(await piece.arrayBuffer());
  });
}

/** Undefined where the browser cannot read a blob into a buffer of ours. */
function ownBufferReader(blob: Blob): ReadableStreamBYOBReader | undefined {
  try {
    return blob.stream().getReader({ mode: 'byob' });
  } catch {
    return undefined;
  }
}

/**
 * Streams through one reused buffer, because Chromium lets about 200 MB of used buffers pile up before freeing them.
 */
async function* borrowedChunks(reader: ReadableStreamBYOBReader): Chunks {
  readersInUse.add(reader);
  try {
    let step = await reader.read(new Uint8Array(BORROWED_CHUNK_BYTES));
    while (!step.done) {
      yield step.value;
      step = await reader.read(new Uint8Array(step.value.buffer));
    }
  } finally {
    await reader.cancel().catch(() => undefined);
    readersInUse.delete(reader);
  }
}
