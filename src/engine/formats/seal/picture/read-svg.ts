import { fromBase64, utf8 } from '../../../encoding/bytes.ts';
import { type XmlElement, descendants, parseXml } from '../../../encoding/xml.ts';
import { MalformedError, asMalformed, attempt, orUndefined } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { enforceSvgComplexity, renderSvg } from '../../../picture/svg.ts';
import { decodeBarcode } from '../barcode.ts';
import { SEAL_NAMESPACE } from '../geometry.ts';
import { type SignedRecord, parseRecord, parseSignature } from '../record.ts';
import { readPixels } from './read-pixels.ts';
import { NOTHING_READ, type Picture, type Reading, type Sighting } from './reading.ts';

/** A seal that fills its picture is read at the first size; one on a page needs the second. */
const SIDES = [768, 3072];

/** Draws an SVG and reads its pixels. Its metadata is one more copy of the record, and never a channel. */
export async function readSvg(text: string, file: EvidenceFile): Promise<Picture> {
  try {
    const root = parseXml(text, file.path);
    enforceSvgComplexity(root, file.path);
    const elements = descendants(root);
    const copies = elements.filter(({ namespace, name }) => namespace === SEAL_NAMESPACE && name === 'seal');
    const embedded = copies.map((element) => attempt(() => readEmbedded(element)));
    const sightings = pair(await readDrawing(text, file), embedded).map((parts) => ({ file, exact: true, ...parts }));
    return { sightings, metadata: elements.filter(({ name }) => name === 'metadata').flatMap(textsIn) };
  } catch (error) {
    const problem = asMalformed(error);
    const wasSeal = text.includes(SEAL_NAMESPACE);
    return { sightings: wasSeal ? [{ file, exact: true, reading: NOTHING_READ, problem }] : [], problem };
  }
}

async function readDrawing(text: string, { platform }: EvidenceFile): Promise<Reading[]> {
  let readings: Reading[] = [];
  for (const side of SIDES) {
    ({ readings } = await readPixels(await renderSvg(text, side, platform), platform));
    if (readings.length > 0 && readings.every(({ barcode, ring }) => barcode && ring)) break;
  }
  return readings;
}

function readEmbedded({ children }: XmlElement): SignedRecord {
  const textOf = (name: string): string => {
    const [only, second] = children.filter((child) => child.name === name);
    if (!only || second) throw new MalformedError(`it does not hold exactly one ${name}`);
    return only.text.replace(/\s+/g, '');
  };
  const record = fromBase64(textOf('record'));
  if (!record) throw new MalformedError('its record is not base64');
  return { record: parseRecord(record), signature: parseSignature(utf8(textOf('signature'))) };
}

/** Gives each copy in the metadata the drawing of the same seal, or failing that any drawing that is left. */
function pair(
  readings: Reading[],
  copies: (SignedRecord | MalformedError)[],
): Pick<Sighting, 'reading' | 'embedded'>[] {
  const left = [...readings];
  const idOf = ({ barcode }: Reading): string | undefined =>
    orUndefined(attempt(() => decodeBarcode(barcode ?? '')))?.record.seal_id;
  const own = copies.map((copy) => {
    const index = left.findIndex((reading) => idOf(reading) === orUndefined(copy)?.record.seal_id);
    return index < 0 ? undefined : left.splice(index, 1)[0];
  });
  const paired = copies.map((embedded, index) => ({ embedded, reading: own[index] ?? left.shift() ?? NOTHING_READ }));
  return [...paired, ...left.map((reading) => ({ reading }))];
}

function textsIn(metadata: XmlElement): string[] {
  const texts = descendants(metadata).flatMap(({ text, attributes }) => [text, ...attributes.values()]);
  return texts.map((text) => text.trim()).filter(Boolean);
}
