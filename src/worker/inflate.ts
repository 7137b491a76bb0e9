import { unshared } from '../engine/encoding/bytes.ts';
import { MalformedError } from '../engine/errors.ts';
import { requireFeature } from '../engine/features.ts';
import type { Chunks } from '../engine/platform.ts';

/** A browser unpacks each piece whole, so a small piece bounds the memory that highly compressed data can take. */
const STEP_BYTES = 64 * 1024;

export async function* inflate(format: CompressionFormat, chunks: Chunks): Chunks {
  requireFeature('decompression');
  const { readable, writable } = new DecompressionStream(format);
  const reader = readable.getReader();
  let unpacked = 0;
  let upstreamFailure: { error: unknown } | undefined;
  const fed = feed(format === 'gzip' ? withoutPadding(chunks, () => unpacked) : chunks, writable).catch(
    (error: unknown) => {
      upstreamFailure = { error };
      return reader.cancel().catch(() => undefined);
    },
  );
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      unpacked += step.value.length;
      yield step.value;
    }
  } catch {
    if (!upstreamFailure) throw new MalformedError('its compressed data is cut off or damaged');
  } finally {
    await reader.cancel().catch(() => undefined);
    await fed;
  }
  if (upstreamFailure) throw upstreamFailure.error;
}

/** Rejects only for an error from `chunks`. The stream's own errors reach its reader. */
async function feed(chunks: Chunks, writable: WritableStream<BufferSource>): Promise<void> {
  const writer = writable.getWriter();
  for await (const chunk of chunks) {
    let at = 0;
    do {
      const isTaken = await writer.write(unshared(chunk.subarray(at, (at += STEP_BYTES)))).then(
        () => true,
        () => false,
      );
      if (!isTaken) return;
    } while (at < chunk.length);
  }
  await writer.close().catch(() => undefined);
}

/**
 * The tar of macOS pads a gzip with zeros when it writes to a pipe, and a browser refuses anything after a gzip's end.
 * That end is the unpacked size in four bytes, lowest first, which tells how many of the final zeros belong to it.
 */
async function* withoutPadding(chunks: Chunks, unpacked: () => number): Chunks {
  let heldZeros = 0;
  for await (const chunk of chunks) {
    const length = chunk.findLastIndex((byte) => byte !== 0) + 1;
    if (length > 0) {
      yield* zeros(heldZeros);
      yield chunk.subarray(0, length);
      heldZeros = 0;
    }
    heldZeros += chunk.length - length;
  }
  if (heldZeros === 0) return;
  // A stream takes a piece only once all that it has unpacked so far has been read.
  yield new Uint8Array();
  const size = unpacked() % 2 ** 32;
  yield* zeros(size === 0 ? heldZeros : Math.min(heldZeros, Math.clz32(size) >> 3));
}

function* zeros(amount: number): Iterable<Uint8Array> {
  for (let left = amount; left > 0; left -= STEP_BYTES) yield new Uint8Array(Math.min(left, STEP_BYTES));
}
