// The classes through which pdf.js gets what it would otherwise take from the DOM or the network.
import { SealcheckError } from '../errors.ts';
import type { CanvasMaker, Platform, WasmName } from '../platform.ts';
import type { PdfMeter } from './pdf-meter.ts';
import { watchLayers } from './pdf-paint.ts';

interface Surface {
  canvas: OffscreenCanvas;
  context: OffscreenCanvasRenderingContext2D;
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
export function canvasFactory(makeCanvas: CanvasMaker, meter: PdfMeter, subject: string): new () => Canvases {
  const contextOf = (canvas: OffscreenCanvas): Surface['context'] => {
    const context = canvas.getContext('2d', { willReadFrequently: true });
    if (!context) throw new SealcheckError('limit', `A page of ${subject} is too large for this browser.`);
    return context;
  };
  return class {
    getNoAlphaContext = contextOf;

    create(width: number, height: number): Surface {
      meter.allocate(width * height);
      const canvas = makeCanvas(width, height);
      const context = contextOf(canvas);
      watchLayers(context, (pixels) => meter.paint(pixels));
      return { canvas, context };
    }

    reset({ canvas }: Surface, width: number, height: number): void {
      meter.allocate(width * height);
      Object.assign(canvas, { width, height });
    }

    /** Gives the memory back at once. */
    destroy({ canvas }: Surface): void {
      canvas.width = canvas.height = 1;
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

/** pdf.js makes its colour filters in the DOM. It does without them in Node, and so it does here. */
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
