// Draws the pages of a PDF as a viewer shows them. No script in it runs, and nothing that it names is fetched.
import type { PDFPageProxy } from 'pdfjs-dist';
import { latin1 } from '../../encoding/bytes.ts';
import { quote } from '../../encoding/wording.ts';
import { CutOffError, MalformedError, SealcheckError, asMalformed, messageOf } from '../../errors.ts';
import { enforce, limitError, limitOf } from '../../limits.ts';
import { type Box, type Sheet, sizeOf } from '../sheet.ts';
import { drawInTiles } from '../tiles.ts';
import { passwordError } from './password.ts';
import { type OperatorList, isOrdinaryText } from './pdf-text.ts';
import { withWarnings } from './pdf-warnings.ts';
import { type Canvases, NoFilters, canvasFactory, decoderFactory } from './pdfjs-factories.ts';
import { OPS, VerbosityLevel, getDocument } from './pdfjs.ts';
import type { Reader } from './reader.ts';

export interface PdfPage extends Sheet {
  /** Whether it holds nothing but text and a few lines, judged at the scale at which it would be drawn. */
  isOrdinaryText(scale: number): Promise<boolean>;
}

/** `isWhole` is false where a picture on the page could not be decoded, or its instructions broke off. */
export type PageResult<T> = (T & { isWhole: boolean }) | MalformedError;

type OperatorFilter = (index: number, steps: OperatorList) => boolean;

/** Gives each page to `read`, in order. A page that cannot be drawn gives its error. Sizes are in points. */
export async function mapPages<T>(
  bytes: Uint8Array,
  { file: { path, platform }, onNext }: Reader,
  read: (page: PdfPage) => Promise<T>,
): Promise<PageResult<T>[]> {
  if (isCutOff(bytes)) throw new CutOffError();
  const CanvasFactory = canvasFactory(await platform.loadCanvas(), path);
  // pdf.js skips a picture whose decoder failed to load. Record the failure, so that it is not reported as a damaged
  // page.
  const loadFailures: unknown[] = [];
  const task = getDocument({
    // Copy the bytes, because pdf.js detaches the buffer that it is given.
    data: new Uint8Array(bytes),
    verbosity: VerbosityLevel.WARNINGS,
    maxImageSize: limitOf('pictureMegapixels') * 1e6,
    disableFontFace: true,
    // Keeps glyph outlines available after they have been drawn.
    fontExtraProperties: true,
    useWorkerFetch: false,
    // Use the same code path for pictures in a browser as in Node.
    isOffscreenCanvasSupported: false,
    isImageDecoderSupported: false,
    CanvasFactory,
    FilterFactory: NoFilters,
    BinaryDataFactory: decoderFactory(platform, (error) => loadFailures.push(error)),
  });

  try {
    const { value: document } = await withWarnings(() => task.promise.catch(rethrowPdfError));
    const count = document.numPages;
    enforce('pdfPages', count, path);
    const results: PageResult<T>[] = [];
    for (let number = 1; number <= count; number++) {
      onNext({ path, number, count });
      const { value, warnings } = await withWarnings(async () => {
        const page = await document.getPage(number).catch(rethrowPdfError);
        return read(sheetOf(page, new CanvasFactory())).finally(() => page.cleanup());
      }).catch((error: unknown) => ({ value: asMalformed(error), warnings: [] }));
      if (loadFailures.length > 0) throw loadFailures[0];
      if (warnings.some((warning) => warning.includes('maximum allowed size')))
        throw limitError('pictureMegapixels', path);
      results.push(value instanceof MalformedError ? value : { ...value, isWhole: warnings.length === 0 });
    }
    return results;
  } finally {
    await task.destroy();
  }
}

/** Whether the file is truncated. pdf.js would draw what is left, but the lost part may have held or covered a seal. */
function isCutOff(bytes: Uint8Array): boolean {
  const step = 65_536;
  for (let end = bytes.length; end > 0; end -= step) {
    const text = latin1(bytes.subarray(Math.max(0, end - step), end + 8));
    const [ending, object] = [text.lastIndexOf('%%EOF'), text.lastIndexOf(' 0 obj')];
    if (ending >= 0 || object >= 0) return object > ending;
  }
  return true;
}

function sheetOf(page: PDFPageProxy, canvases: Canvases): PdfPage {
  const { width, height } = page.getViewport({ scale: 1 });

  async function drawTile(tile: Box, scale: number, box: Box, filter?: OperatorFilter): Promise<Uint8ClampedArray> {
    const size = sizeOf(tile);
    const surface = canvases.create(size.width, size.height);
    const viewport = page.getViewport({ scale, offsetX: -box.left - tile.left, offsetY: -box.top - tile.top });
    try {
      // pdf.js draws on any canvas, but its types name only the DOM's.
      await page
        .render({ canvas: surface.canvas as never, viewport, operationsFilter: filter })
        .promise.catch(rethrowPdfError);
      return surface.context.getImageData(0, 0, size.width, size.height).data;
    } finally {
      canvases.destroy(surface);
    }
  }

  /**
   * Gets the operator list by rendering with every drawing operator filtered out. The page is then parsed only once,
   * even if it is drawn later.
   */
  async function parse(): Promise<OperatorList> {
    let steps: OperatorList = { fnArray: [], argsArray: [] };
    const dot = { left: 0, top: 0, right: 1, bottom: 1 };
    await drawTile(dot, 1, dot, (index, all) => (steps = all).fnArray[index] === OPS.dependency);
    // Two faults truncate the operator list without a warning: a broken list of annotations, and a content stream that
    // fails at its first token. These calls make them throw.
    await Promise.all([page.getAnnotations(), steps.fnArray.length === 0 && page.getTextContent()]).catch(
      rethrowPdfError,
    );
    return steps;
  }

  return {
    width,
    height,
    isOrdinaryText: async (scale) => isOrdinaryText(await parse(), page, scale),
    async draw(scale, box) {
      // Yield to the event loop. Node frees a native canvas and its pixels only between tasks, and pdf.js never yields.
      await new Promise((resolve) => setTimeout(resolve));
      return drawInTiles(sizeOf(box), (tile) => drawTile(tile, scale, box));
    },
  };
}

function rethrowPdfError(error: unknown): never {
  if (error instanceof SealcheckError) throw error;
  if (error instanceof Error && error.name === 'PasswordException') throw passwordError();
  throw new MalformedError(`the PDF is damaged (${quote(messageOf(error))})`);
}
