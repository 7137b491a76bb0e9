import { tabulate } from '../../../imaging/series.ts';

/** Of bits from -1 to 1, eight to a byte: the bytes that have a bit nearer to 0 than `sure`, the least sure first. */
export function doubtfulBytes(bits: readonly number[], sure: number): number[] {
  const bytes = tabulate(bits.length / 8, (index) => ({
    index,
    weakest: Math.min(...bits.slice(8 * index, 8 * index + 8).map(Math.abs)),
  }));
  return bytes
    .filter(({ weakest }) => weakest < sure)
    .sort((a, b) => a.weakest - b.weakest)
    .map(({ index }) => index);
}
