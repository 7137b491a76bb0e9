// A seal carries its record up to three ways: as a file, in an SVG's metadata, and in each barcode.
import { verifyEd25519 } from '../../crypto/ed25519.ts';
import { MalformedError, asMalformed, attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { quote } from '../../report/wording.ts';
import { decodeBarcode } from './barcode.ts';
import { type SealRecord, type SignedRecord, fieldBytes, parseRecord, parseSignature, recordBytes } from './record.ts';
import type { Seal } from './seal.ts';

export interface Copy {
  /** Such as `the barcode in “seal.png”`. */
  where: string;
  isBarcode?: boolean;
  content: Partial<SignedRecord> | MalformedError;
}

const MOST_SIGNATURE_BYTES = 1024;

/** In the order of their authority. */
export async function copiesOf({ recordFiles, signatureFiles, sightings }: Seal): Promise<Copy[]> {
  const fromFile = async (file: EvidenceFile, parse: (bytes: Uint8Array) => Partial<SignedRecord>): Promise<Copy> => ({
    where: quote(file.path),
    content: await file.bytes().then(parse).catch(asMalformed),
  });
  const files = await Promise.all([
    ...recordFiles.map((file) => fromFile(file, (bytes) => ({ record: parseRecord(bytes) }))),
    ...signatureFiles.map((file) => fromFile(file, (bytes) => ({ signature: parseSignature(bytes) }))),
  ]);
  const embedded = sightings.flatMap(({ file, embedded: content }) =>
    content ? [{ where: `the metadata of ${quote(file.path)}`, content }] : [],
  );
  const barcodes = sightings.flatMap(({ file, page, reading: { barcode } }) =>
    barcode
      ? [
          {
            where: `the barcode ${page === undefined ? 'in' : `on page ${page} of`} ${quote(file.path)}`,
            isBarcode: true,
            content: attempt(() => decodeBarcode(barcode)),
          },
        ]
      : [],
  );
  return [...files, ...embedded, ...barcodes];
}

export function recordOf(copies: readonly Copy[]): SealRecord | undefined {
  return copies.map(({ content }) => orUndefined(content)?.record).find(Boolean);
}

export function isSignedBy(record: SealRecord, signature: Uint8Array): Promise<boolean> {
  return verifyEd25519(fieldBytes(record.public_key), signature, recordBytes(record));
}

/** Finds a record's signature where it was saved under another name. Only one that verifies can be known for it. */
export async function signatureFor(recordFile: EvidenceFile, files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  const record = await recordFile.bytes().then(parseRecord).catch(asMalformed);
  if (record instanceof MalformedError) return [];
  for (const file of files.filter(({ size }) => size <= MOST_SIGNATURE_BYTES)) {
    const signature = orUndefined(attempt(() => parseSignature(file.head)));
    if (signature && (await isSignedBy(record, signature))) return [file];
  }
  return [];
}
