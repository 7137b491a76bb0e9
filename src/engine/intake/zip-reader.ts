// Adapts a `ByteSource` to zip.js's `Reader`.
import { Reader } from '@zip.js/zip.js/lib/zip-core-custom.js';
import { hasMagic, latin1, viewOf } from '../encoding/bytes.ts';
import { type ByteSource, collect } from './source.ts';

/** The sizes of the three records that end a ZIP64, and the places of their fields (APPNOTE 4.3.14 to 4.3.16). */
const END_64 = { bytes: 56, count: 32, directory: 48 };
const LOCATOR = { bytes: 20, end64: 8 };
const END = { bytes: 22, count: 10, directory: 16 };
/** A comment and some padding may follow them. */
const MAX_TAIL_BYTES = 2 * 0xffff + END_64.bytes + LOCATOR.bytes + END.bytes;

export class SourceReader extends Reader<ByteSource> {
  readonly #source: ByteSource;
  readonly #countToHide: number | undefined;

  private constructor(source: ByteSource, countToHide: number | undefined) {
    super(source);
    this.#source = source;
    this.#countToHide = countToHide;
    this.size = source.size;
  }

  static async open(source: ByteSource): Promise<SourceReader> {
    return new SourceReader(source, await findRepeatedCount(source));
  }

  override async readUint8Array(index: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
    const end = Math.min(this.size, index + length);
    const start = Math.min(Math.max(0, index), end);
    const bytes = new Uint8Array(await collect(this.#source.stream(start, end)));
    const at = (this.#countToHide ?? Infinity) - start;
    return bytes.fill(0xff, Math.max(0, at), Math.max(0, at + 2));
  }
}

/**
 * Works around a zip.js quirk. For a large file that compresses well, Info-ZIP writes a ZIP64 end record and repeats
 * its values in the plain end record. zip.js treats the ZIP64 record as stray data unless a plain value is 0xffff. If
 * the two records agree, this returns the offset of the plain entry count, which the reader then masks with 0xffff.
 */
async function findRepeatedCount(zip: ByteSource): Promise<number | undefined> {
  const start = Math.max(0, zip.size - MAX_TAIL_BYTES);
  const tail = await collect(zip.stream(start, zip.size));
  const end = latin1(tail).lastIndexOf('PK\x05\x06', tail.length - END.bytes);
  const locator = end - LOCATOR.bytes;
  const end64 = locator - END_64.bytes;
  if (!hasMagic(tail, 'PK\x06\x07', locator) || !hasMagic(tail, 'PK\x06\x06', end64)) return undefined;
  const view = viewOf(tail);
  const long = (at: number): number => Number(view.getBigUint64(at, true));
  const agrees =
    long(locator + LOCATOR.end64) === start + end64 &&
    long(end64 + END_64.count) === view.getUint16(end + END.count, true) &&
    long(end64 + END_64.directory) === view.getUint32(end + END.directory, true);
  return agrees ? start + end + END.count : undefined;
}
