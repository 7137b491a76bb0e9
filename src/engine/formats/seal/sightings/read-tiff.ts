import { mapPages } from '../../../imaging/documents/pdf.ts';
import { tiffAsPdf } from '../../../imaging/documents/tiff.ts';
import { wholeSheet } from '../../../imaging/sheet.ts';
import type { Workload } from '../../../imaging/workload.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { shownOnPages } from './read-pdf.ts';
import { readPixels } from './read-pixels.ts';
import type { Shown } from './shown.ts';

export async function readTiff(bytes: Uint8Array, file: EvidenceFile, workload: Workload): Promise<Shown> {
  const { path, platform } = file;
  const { pdf, skipped } = tiffAsPdf(bytes, path);
  if (skipped.every((reason) => reason !== undefined)) return shownOnPages(skipped, file);
  const pages = await mapPages(pdf, platform, workload, async (sheet) => {
    // At any other scale, seams would show between its strips.
    const pixels = await sheet.draw(1, wholeSheet(sheet, 1));
    return { ...(await readPixels(pixels, platform, workload)), isWhole: sheet.wasDrawnInFull() };
  });
  return shownOnPages(
    pages.map((page, index) => skipped[index] ?? page),
    file,
  );
}
