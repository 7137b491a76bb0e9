import { mapPages } from '../../../imaging/documents/pdf.ts';
import { tiffAsPdf } from '../../../imaging/documents/tiff.ts';
import { wholeSheet } from '../../../imaging/sheet.ts';
import type { Reader } from '../../../imaging/documents/reader.ts';
import { shownOnPages } from './read-pdf.ts';
import { readPixels } from './read-pixels.ts';
import type { Shown } from './shown.ts';

export async function readTiff(bytes: Uint8Array, reader: Reader): Promise<Shown> {
  const { file } = reader;
  const { path, platform } = file;
  const { pdf, skipped } = tiffAsPdf(bytes, path);
  if (skipped.every((reason) => reason !== undefined)) return shownOnPages(skipped, file);
  // Draw at scale 1. At any other scale, seams would show between the TIFF's strips.
  const pages = await mapPages(pdf, reader, async (sheet) =>
    readPixels(await sheet.draw(1, wholeSheet(sheet, 1)), platform, path),
  );
  return shownOnPages(
    pages.map((page, index) => skipped[index] ?? page),
    file,
  );
}
