// Turns estimates of a seal's modules into its barcode's text, a Reed-Solomon block at a time.
import { concat } from '../../../encoding/bytes.ts';
import { decodeWithErasures, encodeReedSolomon } from '../../../encoding/reed-solomon.ts';
import { tabulate } from '../../../imaging/series.ts';
import { packBits, unpackBits } from '../geometry.ts';
import { doubtfulBytes } from './doubts.ts';
import { transpose } from './qr-grid.ts';
import { BLOCKS, MASK_COUNT, PARITY_BYTES, formatModules, isFlipped } from './qr-layout.ts';

/** Modules from -1 (surely light) to 1 (surely dark). */
export interface Modules {
  estimate(module: number): number;
  /** Called when a decoded block makes a module's colour certain. */
  setKnown(module: number, dark: boolean): void;
}

interface Format {
  mask: number;
  mirrored: boolean;
}

const FORMATS = tabulate(2 * MASK_COUNT, (index) => ({ mask: index >> 1, mirrored: index % 2 === 1 }));
const SURE = 0.9;
const ALPHANUMERIC_MODE = 2;
const ALPHANUMERIC = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ $%*+-./:';

export class QrDecoder {
  /** The mask and mirroring. Set once a block has been decoded with them. */
  format: Format | undefined;
  readonly #blocks = BLOCKS.map((): Uint8Array | undefined => undefined);

  get blocksLeft(): number {
    return this.#blocks.filter((block) => !block).length;
  }

  /** Tries each block that is still unread. */
  decodeBlocks(modules: Modules): void {
    for (const format of this.format ? [this.format] : likelyFormats(modules)) {
      for (const [index, block] of BLOCKS.entries()) {
        this.#blocks[index] ??= decodeBlock(block, format, modules);
        if (this.#blocks[index]) this.format = format;
      }
      if (this.format) return;
    }
  }

  /** Undefined while a block is unread, and where the data is anything but one alphanumeric segment. */
  text(): string | undefined {
    if (this.blocksLeft > 0) return undefined;
    const bits = unpackBits(concat(this.#blocks.filter((block) => block !== undefined)));
    let at = 0;
    const take = (count: number): number => bits.slice(at, (at += count)).reduce((sum, bit) => 2 * sum + +bit, 0);
    if (take(4) !== ALPHANUMERIC_MODE) return undefined;
    const length = take(11);
    const { length: radix } = ALPHANUMERIC;
    const digits = tabulate(length >> 1, () => take(11)).flatMap((pair) => [Math.floor(pair / radix), pair % radix]);
    if (length % 2 === 1) digits.push(take(6));
    const isWhole = at <= bits.length && take(4) === 0 && digits.every((digit) => digit < radix);
    return isWhole ? digits.map((digit) => ALPHANUMERIC.charAt(digit)).join('') : undefined;
  }
}

function likelyFormats(modules: Modules): Format[] {
  const agreement = ({ mask, mirrored }: Format): number =>
    formatModules(mask).reduce(
      (sum, { module, dark }) => sum + (dark ? 1 : -1) * modules.estimate(mirrored ? transpose(module) : module),
      0,
    );
  const ranked = FORMATS.map((format) => ({ format, score: agreement(format) })).sort((a, b) => b.score - a.score);
  return ranked.slice(0, 2).map(({ format }) => format);
}

function decodeBlock(block: readonly number[], { mask, mirrored }: Format, modules: Modules): Uint8Array | undefined {
  const placeOf = (module: number): number => (mirrored ? transpose(module) : module);
  const bits = block.map((module) => modules.estimate(placeOf(module)) * (isFlipped(mask, module) ? -1 : 1));
  const data = decodeWithErasures(packBits(bits.map((bit) => bit > 0)), PARITY_BYTES, doubtfulBytes(bits, SURE));
  if (!data) return undefined;
  const corrected = unpackBits(encodeReedSolomon(data, PARITY_BYTES));
  for (const [bit, module] of block.entries())
    modules.setKnown(placeOf(module), corrected[bit] !== isFlipped(mask, module));
  return data;
}
