import { concat } from '../../../encoding/bytes.ts';
import type { EvidenceFile } from '../../../intake/file.ts';

/**
 * Steps through a file made of length-prefixed records, in one pass. `visit` sees the first `headerBytes` of each
 * (fewer at the file's end), and answers with where the next one starts, or with undefined to stop.
 */
export async function walkRecords(
  file: EvidenceFile,
  start: number,
  headerBytes: number,
  visit: (header: Uint8Array, at: number) => number | undefined,
): Promise<void> {
  let at = start;
  let end = start;
  let held: Uint8Array = new Uint8Array();
  for await (const piece of file.stream(start)) {
    held = held.length > 0 ? concat([held, piece]) : piece;
    end += piece.length;
    const first = end - held.length;
    while (at < end && (at + headerBytes <= end || end === file.size)) {
      const next = visit(held.subarray(at - first, at - first + headerBytes), at);
      if (next === undefined) return;
      at = next;
    }
    held = held.subarray(at - first);
  }
}
