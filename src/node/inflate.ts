import { Readable, pipeline } from 'node:stream';
import { createGunzip, createInflate, createInflateRaw, gunzipSync, inflateRawSync, inflateSync } from 'node:zlib';
import { CutOffError, MalformedError } from '../engine/errors.ts';
import { ChunkReader } from '../engine/intake/chunk-reader.ts';
import type { Chunks } from '../engine/platform.ts';

const INFLATERS = {
  gzip: { whole: gunzipSync, streaming: createGunzip },
  deflate: { whole: inflateSync, streaming: createInflate },
  'deflate-raw': { whole: inflateRawSync, streaming: createInflateRaw },
};
/** Input up to this size is unpacked in one call, which is far cheaper than a stream. It can grow to 8 MiB at most. */
const SMALL_BYTES = 8 * 1024;

export async function* inflate(format: keyof typeof INFLATERS, chunks: Chunks): Chunks {
  const reader = new ChunkReader(chunks);
  try {
    const first = await reader.nextChunk();
    if (first.length <= SMALL_BYTES && (await reader.atEnd())) {
      // Copy the result, so that the much larger buffer that zlib wrote into can be freed.
      yield new Uint8Array(INFLATERS[format].whole(first));
      return;
    }
    const packed = Readable.from(reader.take(Infinity), { objectMode: false });
    packed.unshift(first);
    // A failure anywhere in the pipeline also ends this stream, with the same error.
    yield* pipeline(packed, INFLATERS[format].streaming({ chunkSize: 256 * 1024 }), () => undefined) as Chunks;
  } catch (error) {
    const code = error instanceof Error && 'code' in error ? String(error.code) : '';
    if (!code.startsWith('Z_')) throw error;
    throw code === 'Z_BUF_ERROR' ? new CutOffError() : new MalformedError('its compressed data is damaged');
  } finally {
    await reader.close();
  }
}
