import { mapPages } from '../../../documents/pdf.ts';
import { MalformedError } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { agree, quote } from '../../../report/wording.ts';
import { readSheet } from './read-sheet.ts';
import type { Shown } from './shown.ts';

/** 160 dots to the inch: a seal of the usual 50 mm is read at the first look. */
const SCALE = 160 / 72;
/** A page may state any size. One that claims to be tiny is still drawn with this many pixels along it. */
const LEAST_SIDE = 1000;
const MOST_LISTED_PAGES = 10;

export async function readPdf(bytes: Uint8Array, file: EvidenceFile): Promise<Shown> {
  const { path, platform } = file;
  const pages = await mapPages(bytes, path, platform, async (page) => {
    const scale = Math.max(SCALE, LEAST_SIDE / Math.max(page.width, page.height));
    return { ...(await readSheet(page, scale, platform)), lacksPicture: page.lacksPicture() };
  });
  if (pages.every((page) => page instanceof MalformedError)) throw pages[0] ?? new MalformedError('it has no pages');
  const shown: Shown = { sightings: [] };
  const failed: number[] = [];
  for (const [index, page] of pages.entries()) {
    if (page instanceof MalformedError || page.lacksPicture) failed.push(index + 1);
    if (page instanceof MalformedError) continue;
    for (const { reading } of page.finds) shown.sightings.push({ file, page: index + 1, reading, exact: false });
    shown.foreignCode ||= page.foreignCode;
  }
  if (failed.length === 0) return shown;
  const list = failed.slice(0, MOST_LISTED_PAGES).join(', ') + (failed.length > MOST_LISTED_PAGES ? ' and more' : '');
  const message = `${agree(failed.length, 'Page', 'Pages')} ${list} of ${quote(path)} could not be drawn in full.`;
  return { ...shown, unread: [{ code: 'seal.unread-pages', message, files: [path] }] };
}
