import { concat } from '../../../encoding/bytes.ts';

/** Sees the first bytes of a record, and answers with where the next one starts, or with undefined to stop. */
type Visit = (header: Uint8Array, at: number) => number | undefined;

/**
 * Steps through length-prefixed records from `start` on, as it is given each piece of a file of `size` bytes. A header
 * has `headerBytes`, or fewer at the file's end.
 */
export function recordWalker(
  size: number,
  start: number,
  headerBytes: number,
  visit: Visit,
): (piece: Uint8Array) => void {
  let at = start;
  let end = 0;
  let held: Uint8Array = new Uint8Array();
  return (piece) => {
    held = held.length > 0 ? concat([held, piece]) : piece;
    end += piece.length;
    const first = end - held.length;
    while (at < end && (at + headerBytes <= end || end === size)) {
      at = visit(held.subarray(at - first, at - first + headerBytes), at) ?? Infinity;
    }
    held = held.subarray(at - first);
  };
}
