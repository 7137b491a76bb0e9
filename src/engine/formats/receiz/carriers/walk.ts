import { concat } from '../../../encoding/bytes.ts';

/** Receives the first bytes of a record. Returns the offset of the next record, or undefined to stop. */
type Visit = (header: Uint8Array, at: number) => number | undefined;

/**
 * Returns a function to call with each piece of a file of `size` bytes. It visits the length-prefixed records from
 * offset `start` on. Each header is `headerBytes` long, or shorter at the end of the file.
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
