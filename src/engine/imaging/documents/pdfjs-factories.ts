// The classes through which pdf.js gets what it would otherwise take from the DOM or the network.
import { SealcheckError } from '../../errors.ts';
import { enforce } from '../../limits.ts';
import type { CanvasMaker, Platform, WasmName } from '../../platform.ts';
import { MAX_CANVAS_SIDE } from '../tiles.ts';
import { TiledCanvas, acceptTiledSources } from './tiled-canvas.ts';

type Context = OffscreenCanvasRenderingContext2D;

interface Surface {
  canvas: OffscreenCanvas;
  context: Context;
}

export interface Canvases {
  create(width: number, height: number): Surface;
  destroy(surface: Surface): void;
}

const DECODERS = new Map<string, WasmName>([
  ['jbig2.wasm', 'jbig2'],
  ['openjpeg.wasm', 'openjpeg'],
]);

/** The canvases for pages, pictures, patterns and masks. */
export function canvasFactory(makeCanvas: CanvasMaker, subject: string): new () => Canvases {
  function contextOf(canvas: OffscreenCanvas): Context {
    const context = canvas.getContext('2d', { willReadFrequently: true });
    if (!context) throw new SealcheckError('limit', `A page of ${subject} is too large for this browser.`);
    return context;
  }

  function makeContext(width: number, height: number): Context {
    const context = contextOf(makeCanvas(width, height));
    acceptTiledSources(context);
    return context;
  }

  return class {
    getNoAlphaContext = contextOf;

    create(width: number, height: number): Surface {
      enforce('pictureMegapixels', (width * height) / 1e6, subject);
      const context =
        Math.max(width, height) > MAX_CANVAS_SIDE
          ? new TiledCanvas(width, height, makeContext).getContext()
          : makeContext(width, height);
      return { canvas: context.canvas, context };
    }

    reset(surface: Surface, width: number, height: number): void {
      this.destroy(surface);
      Object.assign(surface, this.create(width, height));
    }

    /** Shrinks the canvas, to free its memory at once. */
    destroy({ canvas }: Surface): void {
      const parts = canvas instanceof TiledCanvas ? canvas.tiles.map(({ context }) => context.canvas) : [canvas];
      for (const part of parts) part.width = part.height = 1;
    }
  };
}

/** The decoders for scanned pages. */
export function decoderFactory(platform: Platform, onFailure: (error: unknown) => void): object {
  return class {
    async fetch({ filename }: { filename: string }): Promise<Uint8Array> {
      const name = DECODERS.get(filename);
      if (!name) throw new Error('Fonts and character maps play no part in a seal.');
      try {
        return new Uint8Array(await platform.loadWasm(name));
      } catch (error) {
        onFailure(error);
        throw error;
      }
    }
  };
}

/** Turns off pdf.js's colour filters, which need the DOM. pdf.js does without them in Node too. */
export class NoFilters {
  addFilter = noFilter;
  addHCMFilter = noFilter;
  addAlphaFilter = noFilter;
  addLuminosityFilter = noFilter;
  addKnockoutFilter = noFilter;
  destroy = noFilter;
}

function noFilter(): string {
  return 'none';
}
