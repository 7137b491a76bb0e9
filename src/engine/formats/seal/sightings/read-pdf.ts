import { quote, singularOrPlural } from '../../../encoding/wording.ts';
import { MalformedError } from '../../../errors.ts';
import { type PageResult, mapPages } from '../../../imaging/documents/pdf.ts';
import type { Reader } from '../../../imaging/documents/reader.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { type SheetScan, readCloseUps, readOverview } from './read-sheet.ts';
import type { Reading } from './reading.ts';
import { type Caveats, type Shown, failedPartCaveats } from './shown.ts';

/** 160 dpi, at which a seal of the usual 50 mm is read without a close-up. */
const SCALE = 160 / 72;
/** A page may state any size. One that claims to be tiny is still drawn with this many pixels along it. */
const MIN_SIDE = 1000;
const MAX_LISTED_PAGES = 10;

export async function readPdf(bytes: Uint8Array, reader: Reader): Promise<Shown> {
  const { file } = reader;
  const pages = await mapPages(bytes, reader, async (sheet): Promise<SheetScan> => {
    const scale = Math.max(SCALE, MIN_SIDE / Math.max(sheet.width, sheet.height));
    if (await sheet.isOrdinaryText(scale)) return { finds: [], foreignCode: false };
    return readCloseUps(await readOverview({ sheet, file }, scale), { sheet, file });
  });
  return shownOnPages(pages, file);
}

type ReadPage = PageResult<{ finds: { reading: Reading }[]; foreignCode: boolean }>;

export function shownOnPages(pages: readonly ReadPage[], file: EvidenceFile): Shown {
  if (pages.every((page) => page instanceof MalformedError)) throw pages[0] ?? new MalformedError('it has no pages');
  const shown: Shown = { sightings: [] };
  const failed: number[] = [];
  for (const [index, page] of pages.entries()) {
    if (page instanceof MalformedError || !page.isWhole) failed.push(index + 1);
    if (page instanceof MalformedError) continue;
    for (const { reading } of page.finds) shown.sightings.push({ file, page: index + 1, reading, exact: false });
    shown.foreignCode ||= page.foreignCode;
  }
  return { ...shown, ...(failed.length > 0 && undrawnPages(failed, file)) };
}

function undrawnPages(pages: number[], file: EvidenceFile): Caveats {
  const list = pages.slice(0, MAX_LISTED_PAGES).join(', ') + (pages.length > MAX_LISTED_PAGES ? ' and more' : '');
  const message = `${singularOrPlural(pages.length, 'Page', 'Pages')} ${list} of ${quote(file.path)} could not be drawn in full.`;
  const remedy = 'Print the document to a new PDF from your viewer, and check that.';
  return failedPartCaveats('seal.unread-pages', message, remedy, file);
}
