import { MalformedError } from '../errors.ts';
import { fromBase64, toBase64 } from './bytes.ts';

export interface PemBlock {
  /** In upper case, such as `PUBLIC KEY`. */
  label: string;
  der: Uint8Array;
}

const BOUNDARY = /-----(BEGIN|END) ([A-Z0-9 #]{1,60})-----/gi;

/** Reads every block of RFC 7468 text. Tolerates surrounding text, indentation, and lost or escaped line breaks. */
export function readPem(text: string): PemBlock[] {
  const blocks: PemBlock[] = [];
  const boundaries = text.matchAll(BOUNDARY);
  for (const begin of boundaries) {
    const label = (begin[2] ?? '').toUpperCase();
    const end = boundaries.next().value;
    if (begin[1]?.toUpperCase() !== 'BEGIN' || end?.[0].toUpperCase() !== `-----END ${label}-----`) {
      throw new MalformedError(`its ${label} block lacks its BEGIN or END line, as if it was cut off`);
    }
    const der = fromBase64(text.slice(begin.index + begin[0].length, end.index).replace(/\s|\\[rn]/g, ''));
    if (!der) throw new MalformedError(`its ${label} block is not base64`);
    blocks.push({ label, der });
  }
  return blocks;
}

export function writePem(label: string, der: Uint8Array): string {
  return `-----BEGIN ${label}-----\n${toBase64(der).replace(/.{1,64}/g, '$&\n')}-----END ${label}-----\n`;
}
