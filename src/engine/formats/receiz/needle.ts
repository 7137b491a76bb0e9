import { concat, fromLatin1 } from '../../encoding/bytes.ts';
import type { Chunks } from '../../platform.ts';

const SAME_CASE = Uint8Array.from({ length: 256 }, (_, byte) => byte);
const LOWER_CASE = SAME_CASE.map((byte) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte));

/** Searches binary data for a fixed text. Horspool's algorithm skips most bytes, so it costs far less than hashing. */
export class Needle {
  readonly length: number;
  readonly #bytes: Uint8Array;
  readonly #fold: Uint8Array;
  readonly #steps: Uint8Array;

  /** For `any-case`, give the text in lower case. */
  constructor(text: string, letters: 'exact' | 'any-case' = 'exact') {
    this.length = text.length;
    this.#bytes = fromLatin1(text);
    this.#fold = letters === 'exact' ? SAME_CASE : LOWER_CASE;
    this.#steps = this.#fold.map((byte) => text.length - 1 - this.#bytes.lastIndexOf(byte, -2));
  }

  /** The first position from `from` on, or -1. */
  indexIn(haystack: Uint8Array, from = 0): number {
    const [bytes, fold, steps, last] = [this.#bytes, this.#fold, this.#steps, this.length - 1];
    for (let at = from; at + last < haystack.length; at += steps[haystack[at + last] ?? 0] ?? 1) {
      let index = last;
      while (index >= 0 && fold[haystack[at + index] ?? 0] === bytes[index]) index--;
      if (index < 0) return at;
    }
    return -1;
  }

  /** Every position, with `offset` added. */
  allIn(haystack: Uint8Array, offset = 0): number[] {
    const positions: number[] = [];
    for (let at = this.indexIn(haystack); at >= 0; at = this.indexIn(haystack, at + 1)) positions.push(offset + at);
    return positions;
  }

  /**
   * Returns a function to call with each piece of a stream in turn. That function returns the stream offsets of the
   * matches that end in the piece.
   */
  watcher(): (piece: Uint8Array) => number[] {
    const overlap = this.length - 1;
    let before: Uint8Array = new Uint8Array();
    let offset = 0;
    return (piece) => {
      const seam = concat([before, piece.subarray(0, overlap)]);
      const positions = [...this.allIn(seam, offset - before.length), ...this.allIn(piece, offset)];
      before = (piece.length < overlap ? seam : piece).subarray(-overlap);
      offset += piece.length;
      return positions;
    };
  }

  /** The positions of the matches in a stream. Stops reading once `most` are found. */
  async positionsIn(chunks: Chunks, most = Infinity): Promise<number[]> {
    const watch = this.watcher();
    const positions: number[] = [];
    for await (const piece of chunks) {
      for (const position of watch(piece)) if (positions.push(position) >= most) return positions;
    }
    return positions;
  }
}
