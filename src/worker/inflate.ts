import { unshared } from '../engine/encoding/bytes.ts';
import { MalformedError } from '../engine/errors.ts';
import type { Chunks } from '../engine/platform.ts';

/** A browser unpacks each piece whole, so a small piece bounds the memory that highly compressed data can take. */
const INFLATE_STEP_BYTES = 64 * 1024;

export async function* inflate(format: CompressionFormat, chunks: Chunks): Chunks {
  let upstreamFailure: { error: unknown } | undefined;
  const pieces = inPieces(chunks)[Symbol.asyncIterator]();
  const packed = new ReadableStream<BufferSource>({
    async pull(controller) {
      const step = await pieces.next().catch((error: unknown) => {
        upstreamFailure = { error };
        throw error;
      });
      if (step.done) controller.close();
      else controller.enqueue(unshared(step.value));
    },
    async cancel() {
      await pieces.return?.();
    },
  });
  const reader = packed.pipeThrough(new DecompressionStream(format)).getReader();
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
  } catch {
    throw upstreamFailure ? upstreamFailure.error : new MalformedError('its compressed data is cut off or damaged');
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}

async function* inPieces(chunks: Chunks): Chunks {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += INFLATE_STEP_BYTES) yield chunk.subarray(at, at + INFLATE_STEP_BYTES);
  }
}
