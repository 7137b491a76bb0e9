import { toHex } from '../../../encoding/bytes.ts';
import { quote } from '../../../encoding/wording.ts';
import { type HtmlPicture, picturesInHtml } from '../../../imaging/documents/html.ts';
import type { Reader } from '../../../imaging/documents/reader.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { chunksOf } from '../../../intake/source.ts';
import { type Place, UNOPENED_PICTURE, readEmbedded, readPlaces } from './read-places.ts';
import { isLookalike } from './reading.ts';
import { type Caveats, type Shown, TAKE_A_SCREENSHOT, allCaveats, failedPartCaveats } from './shown.ts';

/** A smaller picture cannot hold a barcode and a ring. This skips icons. */
const MIN_PICTURE_BYTES = 600;

/** Hidden seals are checked like the others, since a script may reveal them. But at least one seal must be visible. */
export async function readHtml(html: string, reader: Reader): Promise<Shown> {
  const { file } = reader;
  const byHash = new Map<string, Shown | undefined>();
  const seals = { hidden: 0, inView: 0 };

  async function readOnce(bytes: Uint8Array): Promise<Shown | undefined> {
    const hash = toHex(await file.platform.digest('SHA-256', { size: bytes.length, stream: () => chunksOf(bytes) }));
    if (!byHash.has(hash)) byHash.set(hash, await readEmbedded(bytes, reader));
    return byHash.get(hash);
  }

  async function readForm(bytes: Uint8Array | undefined, picture: HtmlPicture): Promise<Shown> {
    const shown = bytes && (await readOnce(bytes));
    if (!shown) return picture.mayBeOtherData ? { sightings: [] } : UNOPENED_PICTURE;
    seals[picture.hidden ? 'hidden' : 'inView'] += shown.sightings.filter((each) => !isLookalike(each)).length;
    // A CSS rule meant for a chart can make a seal unreadable. That is not tampering, so it must not fail a check.
    return picture.restyled
      ? { ...shown, sightings: shown.sightings.map((each) => ({ ...each, exact: false })) }
      : shown;
  }

  function* places(): Generator<Place> {
    for (const picture of picturesInHtml(html, file.path)) {
      const forms = picture.forms.filter((bytes) => !bytes || bytes.length >= MIN_PICTURE_BYTES);
      yield { forms: forms.map((bytes) => () => readForm(bytes, picture)) };
    }
  }

  const shown = await readPlaces(places(), file);
  return seals.hidden > 0 && seals.inView === 0 ? { ...shown, ...allCaveats([shown, allHidden(file)]) } : shown;
}

function allHidden(file: EvidenceFile): Caveats {
  const message = `Every seal in ${quote(file.path)} is hidden by the page, so a seal that you see there may be another.`;
  return failedPartCaveats('seal.hidden', message, TAKE_A_SCREENSHOT, file);
}
