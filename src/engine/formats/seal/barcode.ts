// The barcode channel: the whole signed record as the text of a QR code.
import { fromBase45, toBase45 } from '../../encoding/base45.ts';
import { concat, toHex, utf8 } from '../../encoding/bytes.ts';
import { decodeUtf8 } from '../../encoding/text.ts';
import { toIsoSeconds } from '../../encoding/time.ts';
import { MalformedError } from '../../errors.ts';
import { type SignedRecord, barcodeDigest, fieldBytes, toRecord, toUuid } from './record.ts';

export const BARCODE_PREFIX = 'SEAL1:';
const TIME_BYTES = 5;
const FIXED_BYTES = 16 + 3 * 32 + TIME_BYTES + 32 + 64;

export function encodeBarcode({ record, signature }: SignedRecord): string {
  const seconds = Date.parse(record.issued_at) / 1000;
  const { seal_id, inputs_sha256, outputs_sha256, run_manifest_sha256, public_key } = record;
  const time = seconds.toString(16).padStart(TIME_BYTES * 2, '0');
  const fields = [seal_id, inputs_sha256, outputs_sha256, run_manifest_sha256, time, public_key].map(fieldBytes);
  return BARCODE_PREFIX + toBase45(concat([...fields, signature, utf8(record.run_id)]));
}

/** The barcode does not store `barcode_digest`, so it is computed from the four sealed fields read here. */
export function decodeBarcode(text: string): SignedRecord {
  const bytes = text.startsWith(BARCODE_PREFIX) ? fromBase45(text.slice(BARCODE_PREFIX.length)) : undefined;
  if (!bytes || bytes.length <= FIXED_BYTES) throw new MalformedError('it does not hold a whole record');
  let at = 0;
  const take = (length: number): Uint8Array => bytes.subarray(at, (at += length));
  const sealed = {
    seal_id: toUuid(take(16)),
    inputs_sha256: toHex(take(32)),
    outputs_sha256: toHex(take(32)),
    run_manifest_sha256: toHex(take(32)),
  };
  const issued_at = toIsoSeconds(new Date(parseInt(toHex(take(TIME_BYTES)), 16) * 1000));
  const public_key = toHex(take(32));
  const signature = take(64);
  const run_id = decodeUtf8(bytes.subarray(at)) ?? '';
  const record = { profile: 'seal1', ...sealed, issued_at, public_key, run_id, barcode_digest: barcodeDigest(sealed) };
  return { record: toRecord(record), signature };
}
