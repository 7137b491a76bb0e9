import { unshared } from '../engine/encoding/bytes.ts';
import { MalformedError } from '../engine/errors.ts';
import { requireFeature } from '../engine/features.ts';
import type { Chunks } from '../engine/platform.ts';

/** A browser unpacks each piece whole, so a small piece bounds the memory that highly compressed data can take. */
export const STEP_BYTES = 64 * 1024;

export async function* inflate(format: CompressionFormat, chunks: Chunks): Chunks {
  requireFeature('decompression');
  const { readable, writable } = new DecompressionStream(format);
  const reader = readable.getReader();
  let upstreamFailure: { error: unknown } | undefined;
  const fed = feed(chunks, writable).catch((error: unknown) => {
    upstreamFailure = { error };
    return reader.cancel().catch(() => undefined);
  });
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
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
