import { unshared } from '../engine/encoding/bytes.ts';
import { MalformedError, SealcheckError } from '../engine/errors.ts';
import type { Platform, WasmName } from '../engine/platform.ts';
import { digest } from './digest.ts';
import { inflate } from './inflate.ts';

export const browserPlatform: Platform = {
  digest,
  inflate,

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
