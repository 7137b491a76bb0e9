import { unshared } from '../engine/encoding/bytes.ts';
import { MalformedError, SealcheckError } from '../engine/errors.ts';
import { ONE_PIECE_BYTES, collect } from '../engine/intake/source.ts';
import type { Chunks, Platform, WasmName } from '../engine/platform.ts';

const STREAMING_HASHES = { 'SHA-256': 'createSHA256', 'SHA-384': 'createSHA384', 'SHA-512': 'createSHA512' } as const;
/** A browser unpacks each piece whole, so a small piece bounds the memory that highly compressed data can take. */
const INFLATE_STEP_BYTES = 64 * 1024;

const SMALL_BYTES = 8 * 1024 * 1024;

/** Two large files at a time: one is read while the other is hashed, and no more wait in memory. */
const lanes: Promise<unknown>[] = [Promise.resolve(), Promise.resolve()];

function inLane<T>(task: () => Promise<T>): Promise<T> {
  const result = Promise.resolve(lanes.shift()).then(task);
  lanes.push(result.catch(() => undefined));
  return result;
}

export const browserPlatform: Platform = {
  async digest(name, content) {
    // WebCrypto is more than twice as fast as WebAssembly, but cannot stream, and is absent off HTTPS.
    if (content.size > ONE_PIECE_BYTES || !isSecureContext) {
      const hasher = await (await import('./streaming-hashes.ts'))[STREAMING_HASHES[name]]();
      for await (const chunk of content.stream()) hasher.update(chunk);
      return hasher.digest('binary');
    }
    const hashWhole = async (): Promise<Uint8Array> =>
      new Uint8Array(await crypto.subtle.digest(name, unshared(await collect(content.stream()))));
    return content.size > SMALL_BYTES ? inLane(hashWhole) : hashWhole();
  },

  async *inflate(format, chunks) {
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
  },

  async decodePicture(bytes) {
    const bitmap = await createImageBitmap(new Blob([unshared(bytes)])).catch(() => {
      throw new MalformedError('the picture is cut off or damaged');
    });
    const { width, height } = bitmap;
    const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
    if (!context)
      throw new SealcheckError('limit', `A picture of ${width} by ${height} pixels is too large for this browser.`);
    context.drawImage(bitmap, 0, 0);
    bitmap.close();
    return { width, height, data: context.getImageData(0, 0, width, height).data };
  },

  async loadWasm(name) {
    const response = await fetch(wasmUrl(name)).catch(() => undefined);
    if (!response?.ok)
      throw new SealcheckError('unreadable', 'A part of Sealcheck could not be loaded. Go online once, and reload.');
    return response.arrayBuffer();
  },

  loadCanvas: () => Promise.resolve((width, height) => new OffscreenCanvas(width, height)),
};

/** Bundlers find these by their literal form. */
function wasmUrl(name: WasmName): URL {
  switch (name) {
    case 'zxing':
      return new URL('zxing-wasm/reader/zxing_reader.wasm', import.meta.url);
    case 'resvg':
      return new URL('@resvg/resvg-wasm/index_bg.wasm', import.meta.url);
    case 'jbig2':
      return new URL('pdfjs-dist/wasm/jbig2.wasm', import.meta.url);
    case 'openjpeg':
      return new URL('pdfjs-dist/wasm/openjpeg.wasm', import.meta.url);
  }
}

async function* inPieces(chunks: Chunks): Chunks {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += INFLATE_STEP_BYTES) yield chunk.subarray(at, at + INFLATE_STEP_BYTES);
  }
}
