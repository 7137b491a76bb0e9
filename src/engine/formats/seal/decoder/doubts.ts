import { tabulate } from '../../../imaging/series.ts';

/**
 * Returns the indexes of unreliable bytes, the least reliable first, for use as Reed-Solomon erasures. Each of `bits`
 * is from -1 to 1, eight to a byte. A byte is unreliable if it has a bit nearer to 0 than `sure`.
 */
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
