import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { documentQueue } from '../engine/document-queue.ts';
import { MalformedError, messageOf } from '../engine/errors.ts';
import { requireFeature } from '../engine/features.ts';
import { lazy, notLoaded } from '../engine/lazy.ts';
import { limitOf } from '../engine/limits.ts';
import { type Platform, WASM_FILES } from '../engine/platform.ts';
import { builtFile } from './built-files.ts';
import { inflate } from './inflate.ts';

export const nodePlatform: Platform = {
  async digest(name, content) {
    const hash = createHash(name);
    for await (const chunk of content.stream()) hash.update(chunk);
    return Uint8Array.from(hash.digest());
  },

  inflate,
  gunzip: (open) => inflate('gzip', open()),

  async decodePicture(content) {
    const bytes = content instanceof Blob ? await content.arrayBuffer() : content;
    const { default: sharp } = await lazy(import('sharp'));
    try {
      const picture = sharp(bytes, { failOn: 'truncated', limitInputPixels: limitOf('pictureMegapixels') * 1e6 });
      const { data, info } = await picture
        .autoOrient()
        .toColourspace('srgb')
        .ensureAlpha()
        .raw()
        .toBuffer({ resolveWithObject: true });
      return {
        width: info.width,
        height: info.height,
        data: new Uint8ClampedArray(data.buffer, data.byteOffset, data.length),
      };
    } catch (error) {
      throw new MalformedError(`the picture is cut off or damaged (${messageOf(error).split('\n')[0] ?? ''})`);
    }
  },

  async loadWasm(name) {
    requireFeature('webassembly');
    try {
      return await readFile(builtFile(`lib/worker/${WASM_FILES[name]}`));
    } catch (error) {
      throw notLoaded(error);
    }
  },

  async loadCanvas() {
    const { createCanvas } = await lazy(import('@napi-rs/canvas'));
    // It has all of `OffscreenCanvas` that pdf.js uses.
    return (width, height) => createCanvas(width, height) as unknown as OffscreenCanvas;
  },

  readDocument: documentQueue(async (onReply) =>
    (await lazy(import('./start-document-process.ts'))).startDocumentProcess(onReply),
  ),
};
