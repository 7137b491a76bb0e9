// A seal carries its record up to three ways: as a file, in an SVG's metadata, and in each barcode.
import { verifyEd25519 } from '../../crypto/ed25519.ts';
import { quote } from '../../encoding/wording.ts';
import { type MalformedError, asMalformed, attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { inFile } from '../../limits.ts';
import { decodeBarcode } from './barcode.ts';
import { type SealRecord, type SignedRecord, fieldBytes, parseRecord, parseSignature, recordBytes } from './record.ts';
import type { Seal } from './seal.ts';
import type { Sighting } from './sightings/reading.ts';

export interface Copy {
  /** Such as `the barcode in “seal.png”`. */
  where: string;
  isBarcode?: boolean;
  content: Partial<SignedRecord> | MalformedError;
}

/** Returns the copies, the most authoritative first: files, then SVG metadata, then barcodes. */
export async function copiesOf({ recordFiles, signatureFiles, sightings, carried }: Seal): Promise<Copy[]> {
  if (carried) return [{ where: `the metadata of ${quote(carried.in.path)}`, content: carried.copy }];
  const files = await Promise.all([
    ...recordFiles.map((file) => fileCopy(file, (bytes) => ({ record: parseRecord(bytes) }))),
    ...signatureFiles.map((file) => fileCopy(file, (bytes) => ({ signature: parseSignature(bytes) }))),
  ]);
  return [...files, ...sightings.flatMap(metadataCopy), ...sightings.flatMap(barcodeCopy)];
}

async function fileCopy(file: EvidenceFile, parse: (bytes: Uint8Array) => Partial<SignedRecord>): Promise<Copy> {
  const content = await inFile(file.path, () => file.bytes().then(parse)).catch(asMalformed);
  return { where: quote(file.path), content };
}

function metadataCopy({ file, embedded }: Sighting): Copy[] {
  return embedded ? [{ where: `the metadata of ${quote(file.path)}`, content: embedded }] : [];
}

function barcodeCopy({ file, page, reading: { barcode } }: Sighting): Copy[] {
  if (!barcode) return [];
  const where = `the barcode ${page === undefined ? 'in' : `on page ${page} of`} ${quote(file.path)}`;
  return [{ where, isBarcode: true, content: attempt(() => decodeBarcode(barcode)) }];
}

export function recordOf(copies: readonly Copy[]): SealRecord | undefined {
  return copies.map(({ content }) => orUndefined(content)?.record).find(Boolean);
}

export function isSignedBy(record: SealRecord, signature: Uint8Array): Promise<boolean> {
  return verifyEd25519(fieldBytes(record.public_key), signature, recordBytes(record));
}
