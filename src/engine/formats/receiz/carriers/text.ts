// Shared by the SVG and JSON carriers, whose basis is decoded text rather than raw bytes.
import { hasMagic, utf8 } from '../../../encoding/bytes.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Chunks } from '../../../platform.ts';
import type { Omission } from '../../../report/result.ts';
import { type Range, withoutRanges } from './basis.ts';
import type { Carrier } from './carrier.ts';

const BYTE_ORDER_MARK = '\xef\xbb\xbf';
const MARK_UNSIGNED: Omission = {
  code: 'receiz.byte-order-mark',
  message: 'The byte-order mark at the start of the file is not signed. It does not change the text.',
};

export function textWithout(file: EvidenceFile, seal: Range): Pick<Carrier, 'basis' | 'unsigned'> {
  if (!hasMagic(file.head, BYTE_ORDER_MARK)) return { basis: withoutRanges(file, [seal]) };
  return { basis: withoutRanges(file, [[0, BYTE_ORDER_MARK.length], seal]), unsigned: [MARK_UNSIGNED] };
}

/** Streams the text with U+FFFD in place of any bytes that are not UTF-8. */
export async function* repairedText(chunks: Chunks): Chunks {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  for await (const piece of chunks) yield utf8(decoder.decode(piece, { stream: true }));
  yield utf8(decoder.decode());
}
