import { CutOffError } from '../errors.ts';
import type { Chunks } from '../platform.ts';
import { collect } from './source.ts';

/** Reads a given number of bytes at a time from a stream, front to back. */
export class ChunkReader {
  /** How many bytes have been taken. */
  position = 0;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();

  constructor(chunks: Chunks) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  async atEnd(): Promise<boolean> {
    while (this.#rest.length === 0) {
      const step = await this.#chunks.next();
      if (step.done) return true;
      this.#rest = step.value;
    }
    return false;
  }

  /** The next `length` bytes, or with `Infinity` all that remain. */
  async *take(length: number): Chunks {
    for (let wanted = length; wanted > 0;) {
      if (await this.atEnd()) {
        if (length === Infinity) return;
        throw new CutOffError();
      }
      const piece = this.#takeArrived(wanted);
      wanted -= piece.length;
      yield piece;
    }
  }

  /** The rest of the current chunk, or else the next one. Empty only at the end of the stream. */
  async nextChunk(): Promise<Uint8Array> {
    await this.atEnd();
    return this.read(this.#rest.length);
  }

  read(length: number): Promise<Uint8Array> {
    return length <= this.#rest.length ? Promise.resolve(this.#takeArrived(length)) : collect(this.take(length));
  }

  async skip(length: number): Promise<void> {
    for (const end = this.position + length; this.position < end;) {
      if (await this.atEnd()) throw new CutOffError();
      this.#takeArrived(end - this.position);
    }
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  #takeArrived(most: number): Uint8Array {
    const piece = this.#rest.subarray(0, most);
    this.#rest = this.#rest.subarray(piece.length);
    this.position += piece.length;
    return piece;
  }
}
