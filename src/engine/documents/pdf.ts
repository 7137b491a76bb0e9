// Draws the pages of a PDF as a viewer shows them. No script in it runs, and nothing that it names is fetched.
import type { PDFPageProxy } from 'pdfjs-dist';
import { latin1 } from '../encoding/bytes.ts';
import { MalformedError, SealcheckError, asMalformed, messageOf } from '../errors.ts';
import { enforce, limitOf } from '../limits.ts';
import { type Sheet, sizeOf } from '../picture/sheet.ts';
import type { CanvasMaker, Platform } from '../platform.ts';
import { quote } from '../report/wording.ts';
import { getDocument } from './pdfjs.ts';
import { passwordError } from './unsupported.ts';

const DECODERS = { 'jbig2.wasm': 'jbig2', 'openjpeg.wasm': 'openjpeg' } as const;

export interface PdfPage extends Sheet {
  /** Whether, in drawing it, a picture on it could not be decoded. */
  lacksPicture(): boolean;
}

/** Gives each page to `read`, in order. A page that cannot be drawn gives its error. Sizes are in points. */
export async function mapPages<T>(
  bytes: Uint8Array,
  subject: string,
  platform: Platform,
  read: (page: PdfPage) => Promise<T>,
): Promise<(T | MalformedError)[]> {
  if (isCutOff(bytes)) throw new MalformedError('it ends too early, as if it was cut off');
  const makeCanvas = await platform.loadCanvas();
  // pdf.js leaves out a picture whose decoder did not load, which would pass for a page with no seal.
  let loadFailure: { error: unknown } | undefined;
  const task = getDocument({
    // pdf.js takes the buffer away from its owner.
    data: new Uint8Array(bytes),
    verbosity: 0,
    disableFontFace: true,
    useWorkerFetch: false,
    // Pictures take the same way to the canvas in a browser as in Node.
    isOffscreenCanvasSupported: false,
    isImageDecoderSupported: false,
    maxImageSize: limitOf('pictureMegapixels') * 1e6,
    CanvasFactory: canvasFactory(makeCanvas, subject),
    FilterFactory: NoFilters,
    BinaryDataFactory: class {
      async fetch({ filename }: { filename: string }): Promise<Uint8Array> {
        if (!Object.hasOwn(DECODERS, filename)) throw new Error('Fonts and character maps play no part in a seal.');
        try {
          return new Uint8Array(await platform.loadWasm(DECODERS[filename as keyof typeof DECODERS]));
        } catch (error) {
          loadFailure = { error };
          throw error;
        }
      }
    },
  });
  try {
    const document = await task.promise.catch(refuse);
    enforce('pdfPages', document.numPages, subject);
    const results: (T | MalformedError)[] = [];
    for (let number = 1; number <= document.numPages; number++) {
      try {
        const page = await document.getPage(number).catch(refuse);
        results.push(await read(sheetOf(page, makeCanvas, subject)).finally(() => page.cleanup()));
      } catch (error) {
        results.push(asMalformed(error));
      }
      if (loadFailure) throw loadFailure.error;
    }
    return results;
  } finally {
    await task.destroy();
  }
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

function sheetOf(page: PDFPageProxy, makeCanvas: CanvasMaker, subject: string): PdfPage {
  const { width, height } = page.getViewport({ scale: 1 });
  return {
    width,
    height,
    lacksPicture: () => [...page.objs].some(([, picture]) => picture === null),
    async draw(scale, box) {
      const size = sizeOf(box);
      const canvas = makeCanvas(size.width, size.height);
      const context = canvas.getContext('2d', { willReadFrequently: true });
      if (!context) throw new SealcheckError('limit', `A page of ${subject} is too large for this browser.`);
      const viewport = page.getViewport({ scale, offsetX: -box.left, offsetY: -box.top });
      // Forms that draw one another can make a page of a few bytes endless.
      const operationsFilter = (step: number): boolean => {
        enforce('pdfSteps', step, subject);
        return true;
      };
      // pdf.js draws on any canvas, but its types name only the DOM's.
      await page.render({ canvas: canvas as never, viewport, operationsFilter }).promise.catch(refuse);
      const { data } = context.getImageData(0, 0, size.width, size.height);
      release(canvas);
      return { ...size, data };
    },
  };
}

function refuse(error: unknown): never {
  if (error instanceof SealcheckError) throw error;
  if (error instanceof Error && error.name === 'PasswordException') throw passwordError();
  throw new MalformedError(`the PDF is damaged (${quote(messageOf(error))})`);
}

/** Gives a canvas's memory back at once. */
function release(canvas: OffscreenCanvas): void {
  canvas.width = canvas.height = 1;
}

interface Surface {
  canvas: OffscreenCanvas;
}

/** Where pdf.js gets the canvases for pictures, patterns and masks. */
function canvasFactory(makeCanvas: CanvasMaker, subject: string): object {
  const contextOf = (canvas: OffscreenCanvas): unknown => canvas.getContext('2d', { willReadFrequently: true });
  return class {
    getNoAlphaContext = contextOf;

    create(width: number, height: number): Surface & { context: unknown } {
      const canvas = makeCanvas(1, 1);
      this.reset({ canvas }, width, height);
      return { canvas, context: contextOf(canvas) };
    }

    reset({ canvas }: Surface, width: number, height: number): void {
      enforce('pictureMegapixels', (width * height) / 1e6, subject);
      Object.assign(canvas, { width, height });
    }

    destroy({ canvas }: Surface): void {
      release(canvas);
    }
  };
}

/** pdf.js makes its colour filters in the DOM. It does without them in Node, and so it does here. */
class NoFilters {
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
