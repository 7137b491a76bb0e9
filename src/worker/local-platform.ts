import { hasMagic, unshared } from '../engine/encoding/bytes.ts';
import { MalformedError, PlatformError } from '../engine/errors.ts';
import { requireFeature } from '../engine/features.ts';
import { type Platform, WASM_FILES, type WasmName } from '../engine/platform.ts';
import { digest } from './digest.ts';
import { gunzip } from './gunzip.ts';
import { inflate } from './inflate.ts';
import { makeCanvas, pixelsOf } from './pixels.ts';

export type WasmUrls = Record<WasmName, string>;

/** The browser's `Platform` without `readDocument`, which the document worker itself does not need. */
export const platformWith = (wasmUrls: WasmUrls): Omit<Platform, 'readDocument'> => ({
  digest,
  inflate,
  gunzip,

  async decodePicture(picture) {
    const bitmap = await createImageBitmap(picture instanceof Blob ? picture : new Blob([unshared(picture)])).catch(
      () => {
        throw new MalformedError('the picture is cut off or damaged');
      },
    );
    return pixelsOf(bitmap).finally(() => bitmap.close());
  },

  async loadWasm(name) {
    requireFeature('webassembly');
    const url = wasmUrls[name];
    const buffer = await fetch(url)
      .then((response) => response.arrayBuffer())
      .catch(() => new ArrayBuffer(0));
    const bytes = new Uint8Array(buffer);
    // Check the content, not the HTTP status, because some hosts answer every URL with an HTML page.
    if (hasMagic(bytes, '\0asm')) return bytes;
    const files = Object.values(WASM_FILES).join(', ');
    throw new PlatformError(
      'unreadable',
      `A part of Sealcheck could not be loaded from ${url}. A bundler must emit these files of ` +
        `sealcheck/dist/lib/worker, under the same paths, beside its output: ${files}.`,
    );
  },

  loadCanvas() {
    requireFeature('canvas');
    return Promise.resolve(makeCanvas);
  },
});
