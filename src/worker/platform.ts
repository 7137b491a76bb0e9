import { hasMagic, unshared } from '../engine/encoding/bytes.ts';
import { MalformedError, PlatformError } from '../engine/errors.ts';
import { requireFeature } from '../engine/features.ts';
import { type Platform, WASM_FILES, type WasmName } from '../engine/platform.ts';
import { digest } from './digest.ts';
import { gunzip } from './gunzip.ts';
import { inflate } from './inflate.ts';
import { makeCanvas, pixelsOf } from './pixels.ts';

export const browserPlatform: Platform = {
  digest,
  inflate,
  gunzip,

  async decodePicture(bytes) {
    const bitmap = await createImageBitmap(new Blob([unshared(bytes)])).catch(() => {
      throw new MalformedError('the picture is cut off or damaged');
    });
    return pixelsOf(bitmap).finally(() => bitmap.close());
  },

  async loadWasm(name) {
    requireFeature('webassembly');
    const url = wasmUrl(name);
    const bytes = await fetch(url)
      .then((response) => response.arrayBuffer())
      .catch(() => new ArrayBuffer(0));
    // The status would not tell: some hosts answer every address with a page.
    if (hasMagic(new Uint8Array(bytes), '\0asm')) return bytes;
    const files = Object.values(WASM_FILES).join(', ');
    throw new PlatformError(
      'unreadable',
      `A part of Sealcheck could not be loaded from ${url.href}. A bundler must emit these files of ` +
        `sealcheck/dist/lib/worker, under the same paths, beside its output: ${files}.`,
    );
  },

  loadCanvas() {
    requireFeature('canvas');
    return Promise.resolve(makeCanvas);
  },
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
