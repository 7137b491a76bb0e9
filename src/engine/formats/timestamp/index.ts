import { latin1, toHex } from '../../encoding/bytes.ts';
import { TAG, writeOid } from '../../encoding/der.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { lazy } from '../../lazy.ts';
import type { Format } from '../format.ts';

const TST_INFO = latin1(writeOid('1.2.840.113549.1.9.16.1.4'));
/** A token names its content type within this many bytes. A later match is a token embedded in some other signature. */
const TYPE_WITHIN_BYTES = 256;
/** Matches the hex of a refusal response: two nested SEQUENCEs, then a status from 2 to 5. */
const REFUSAL = /^30(?:[0-7].|81..)30(?:[0-7].|81..)02010[2-5]/;

export const timestamp: Format = {
  name: 'timestamp',
  description: 'RFC 3161 timestamps',
  async recognise(drop, context) {
    const files = drop.candidates.filter(isTimestamp);
    return files.length === 0 ? undefined : (await lazy(import('./examine.ts'))).recogniseTimestamps(files, context);
  },
};

function isTimestamp({ head, size }: EvidenceFile): boolean {
  if (head[0] !== TAG.sequence) return false;
  const start = head.subarray(0, TYPE_WITHIN_BYTES);
  return latin1(start).includes(TST_INFO) || (size === start.length && REFUSAL.test(toHex(start)));
}
