// Draws the pages of a PDF as a viewer shows them. No script in it runs, and nothing that it names is fetched.
import type { PDFPageProxy } from 'pdfjs-dist';
import { latin1 } from '../../encoding/bytes.ts';
import { quote } from '../../encoding/wording.ts';
import { CutOffError, MalformedError, SealcheckError, asMalformed, messageOf } from '../../errors.ts';
import { enforce } from '../../limits.ts';
import type { Platform } from '../../platform.ts';
import { type Box, type Sheet, sizeOf } from '../sheet.ts';
import { drawInTiles } from '../tiles.ts';
import type { Workload } from '../workload.ts';
import { passwordError } from './password.ts';
import { PdfMeter } from './pdf-meter.ts';
import { type Canvases, NoFilters, canvasFactory, decoderFactory } from './pdfjs-factories.ts';
import { metered } from './pdfjs-hooks.ts';
import { getDocument } from './pdfjs.ts';

export interface PdfPage extends Sheet {
  /** False where, in drawing it, a picture could not be decoded or its instructions broke off. */
  wasDrawnInFull(): boolean;
}

/** Gives each page to `read`, in order. A page that cannot be drawn gives its error. Sizes are in points. */
export async function mapPages<T>(
  bytes: Uint8Array,
  platform: Platform,
  workload: Workload,
  read: (page: PdfPage) => Promise<T>,
): Promise<(T | MalformedError)[]> {
  if (isCutOff(bytes)) throw new CutOffError();
  const meter = new PdfMeter(workload);
  const CanvasFactory = canvasFactory(await platform.loadCanvas(), meter, workload.subject);
  const refuse = (error: unknown): never => {
    meter.throwIfRefused();
    throw explained(error);
  };

  return metered(meter, platform, async () => {
    // pdf.js leaves out a picture whose decoder did not load, which would pass for a damaged page.
    const loadFailures: unknown[] = [];
    const task = getDocument({
      // pdf.js takes the buffer away from its owner.
      data: new Uint8Array(bytes),
      verbosity: 0,
      disableFontFace: true,
      useWorkerFetch: false,
      // Pictures take the same way to the canvas in a browser as in Node.
      isOffscreenCanvasSupported: false,
      isImageDecoderSupported: false,
      CanvasFactory,
      FilterFactory: NoFilters,
      BinaryDataFactory: decoderFactory(platform, (error) => loadFailures.push(error)),
    });
    try {
      const document = await task.promise.catch(refuse);
      enforce('pdfPages', document.numPages, workload.subject);
      const results: (T | MalformedError)[] = [];
      for (let number = 1; number <= document.numPages; number++) {
        meter.startPage();
        try {
          const page = await document.getPage(number).catch(refuse);
          results.push(await read(sheetOf(page, new CanvasFactory(), meter)).finally(() => page.cleanup()));
        } catch (error) {
          results.push(asMalformed(error));
        }
        meter.throwIfRefused();
        if (loadFailures.length > 0) throw loadFailures[0];
        // Node frees a native canvas and its pixels only between tasks, and pdf.js never ends its task.
        await new Promise((resolve) => setTimeout(resolve));
      }
      return results;
    } finally {
      await task.destroy();
    }
  });
}

/** pdf.js shows what it can of a file that was cut off, and the part that is gone may have held or covered a seal. */
function isCutOff(bytes: Uint8Array): boolean {
  const step = 65_536;
  for (let end = bytes.length; end > 0; end -= step) {
    const text = latin1(bytes.subarray(Math.max(0, end - step), end + 8));
    const [ending, object] = [text.lastIndexOf('%%EOF'), text.lastIndexOf(' 0 obj')];
    if (ending >= 0 || object >= 0) return object > ending;
  }
  return true;
}

function sheetOf(page: PDFPageProxy, canvases: Canvases, meter: PdfMeter): PdfPage {
  const { width, height } = page.getViewport({ scale: 1 });

  async function drawTile(tile: Box, scale: number, box: Box): Promise<Uint8ClampedArray> {
    meter.startDrawing();
    const size = sizeOf(tile);
    const surface = canvases.create(size.width, size.height);
    const viewport = page.getViewport({ scale, offsetX: -box.left - tile.left, offsetY: -box.top - tile.top });
    try {
      // pdf.js draws on any canvas, but its types name only the DOM's.
      await page.render({ canvas: surface.canvas as never, viewport }).promise.catch((error: unknown) => {
        throw explained(error);
      });
      meter.throwIfRefused();
      return surface.context.getImageData(0, 0, size.width, size.height).data;
    } finally {
      canvases.destroy(surface);
    }
  }

  return {
    width,
    height,
    wasDrawnInFull: () => !meter.isUnfinished && [...page.objs].every(([, picture]) => picture !== null),
    draw: (scale, box) => drawInTiles(sizeOf(box), (tile) => drawTile(tile, scale, box)),
  };
}

function explained(error: unknown): Error {
  if (error instanceof SealcheckError) return error;
  if (error instanceof Error && error.name === 'PasswordException') return passwordError();
  return new MalformedError(`the PDF is damaged (${quote(messageOf(error))})`);
}
