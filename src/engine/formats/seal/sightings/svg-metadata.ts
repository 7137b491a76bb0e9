// The copies of a seal's record in an SVG's metadata, and the drawing that each belongs to.
import { takeFirst } from '../../../collections.ts';
import { fromBase64, utf8 } from '../../../encoding/bytes.ts';
import { type XmlElement, descendants } from '../../../encoding/xml.ts';
import { MalformedError, attempt, orUndefined } from '../../../errors.ts';
import { enforce } from '../../../limits.ts';
import { decodeBarcode } from '../barcode.ts';
import { SEAL_NAMESPACE } from '../geometry.ts';
import { parseRecord, parseSignature } from '../record.ts';
import { EMPTY_READING, type EmbeddedRecord, type Reading, type Sighting, hasChannel } from './reading.ts';

type Paired = Pick<Sighting, 'reading' | 'embedded'>;

/** Pairs each metadata copy with the drawing of the same seal. The drawings that have no copy come last. */
export function pairWithCopies(readings: readonly Reading[], root: XmlElement, subject: string): Paired[] {
  const elements = descendants(root).filter(isCopy);
  enforce('documentPictures', elements.length, subject);
  enforce(
    'ancestors',
    elements.flatMap(({ children }) => children.filter(({ name }) => name === 'ancestor')).length,
    subject,
  );
  const left = readings.map((reading) => ({ reading, id: idOf(reading) }));
  const take = (fits: (drawing: (typeof left)[number]) => boolean): Reading | undefined =>
    takeFirst(left, fits)?.reading;
  const copies = elements.map((element) => {
    const embedded = attempt(() => readCopy(element));
    const sealId = orUndefined(embedded)?.record.seal_id;
    return { element, embedded, match: take(({ id }) => id !== undefined && id === sealId) };
  });

  const [own, defined] = [new Set(ownCopies(root)), new Set(definedIn(root))];
  const paired = copies.flatMap(({ element, embedded, match }) => {
    // The SVG's own record, or a malformed one, is compared with any seal that is drawn. The record of a nested seal is
    // never compared with another seal's drawing.
    const pairsWithAnyDrawing = own.has(element) || embedded instanceof MalformedError;
    const reading =
      match ??
      take(({ reading }) => pairsWithAnyDrawing && hasChannel(reading)) ??
      take(({ reading }) => !hasChannel(reading));
    // A seal in `<defs>` or `<symbol>` may be drawn by another SVG on the page, so it needs no drawing here.
    return reading || !defined.has(element) ? { embedded, reading: reading ?? EMPTY_READING } : [];
  });
  return [...paired, ...left.map(({ reading }) => ({ reading }))];
}

/** Returns the copies in the root element's own metadata, and not those in nested elements. */
export function ownCopies({ children }: XmlElement): XmlElement[] {
  return children.flatMap(({ name, children }) => (name === 'metadata' ? children.filter(isCopy) : []));
}

/** Every text in the metadata, where another issuer may have put a record. */
export function metadataTexts(root: XmlElement): string[] {
  return descendants(root)
    .flatMap((element) => (element.name === 'metadata' ? descendants(element) : []))
    .flatMap(({ text, attributes }) => [text, ...attributes.values()])
    .map((text) => text.trim())
    .filter(Boolean);
}

function isCopy({ namespace, name }: XmlElement): boolean {
  return namespace === SEAL_NAMESPACE && name === 'seal';
}

function idOf({ barcode = '', ring }: Reading): string | undefined {
  return orUndefined(attempt(() => decodeBarcode(barcode)))?.record.seal_id ?? ring;
}

function definedIn(element: XmlElement): XmlElement[] {
  return /^(?:defs|symbol)$/.test(element.name) ? descendants(element) : element.children.flatMap(definedIn);
}

function readCopy({ children }: XmlElement): EmbeddedRecord {
  const named = (name: string): XmlElement[] => children.filter((child) => child.name === name);
  const textOf = (name: string): string => {
    const [only, second] = named(name);
    if (!only || second) throw new MalformedError(`it does not hold exactly one ${name}`);
    return only.text.replace(/\s+/g, '');
  };
  const bytesOf = (name: string): Uint8Array => {
    const bytes = fromBase64(textOf(name));
    if (!bytes) throw new MalformedError(`its ${name} is not base64`);
    return bytes;
  };
  const [outputList, manifest] = ['outputs', 'manifest'].map((name) =>
    named(name).length > 0 ? bytesOf(name) : undefined,
  );
  return {
    record: parseRecord(bytesOf('record')),
    signature: parseSignature(utf8(textOf('signature'))),
    outputList,
    manifest,
    ancestors: named('ancestor').map(readCopy),
  };
}
