// Builds the basis: the sealed file without its seal, which is what the seal's hash covers. A basis is streamed from
// its file on every read, and is never held in memory whole.
import { EvidenceFile, type Precomputed } from '../../../intake/file.ts';
import type { ByteSource } from '../../../intake/source.ts';
import type { Chunks } from '../../../platform.ts';

export type Range = readonly [start: number, end: number];

export function derivedFile(
  file: EvidenceFile,
  size: number,
  stream: ByteSource['stream'],
  known?: Precomputed,
): EvidenceFile {
  return new EvidenceFile({ path: file.path, size, stream }, file.platform, undefined, known);
}

/** The file with `gaps` removed. They must be in order and must not overlap. */
export function withoutRanges(file: EvidenceFile, gaps: readonly Range[], known?: Precomputed): EvidenceFile {
  const kept = keptRanges(gaps, file.size);
  const size = kept.reduce((sum, [start, end]) => sum + end - start, 0);
  async function* stream(from: number, to: number): Chunks {
    let removed = 0;
    let previousEnd = 0;
    for (const [start, end] of kept) {
      removed += start - previousEnd;
      previousEnd = end;
      const part = overlap([start, end], [from + removed, to + removed]);
      if (part) yield* file.stream(...part);
    }
  }
  return derivedFile(file, size, stream, known);
}

/**
 * Scans and hashes a file in one pass. `scan` is called with each piece and returns the gaps expected so far, which are
 * left out of the hash. Returns a function like `withoutRanges`, which reuses that hash if it covered exactly the bytes
 * that remain.
 */
export async function scanAndHash(
  file: EvidenceFile,
  scan: (piece: Uint8Array) => readonly Range[],
): Promise<(gaps: readonly Range[]) => EvidenceFile> {
  const hashed: [start: number, end: number][] = [];
  async function* stream(): Chunks {
    let at = 0;
    for await (const piece of file.stream()) {
      for (const range of keptRanges(scan(piece), file.size)) {
        const part = overlap(range, [at, at + piece.length]);
        if (!part) continue;
        const [start, end] = part;
        const last = hashed.at(-1);
        if (last?.[1] === start) last[1] = end;
        else hashed.push([start, end]);
        yield piece.subarray(start - at, end - at);
      }
      at += piece.length;
    }
  }
  const sha256 = await file.platform.digest('SHA-256', { size: file.size, stream });
  return (gaps) => withoutRanges(file, gaps, keptRanges(gaps, file.size).join() === hashed.join() ? { sha256 } : {});
}

function overlap(a: Range, b: Range): Range | undefined {
  const [start, end] = [Math.max(a[0], b[0]), Math.min(a[1], b[1])];
  return start < end ? [start, end] : undefined;
}

/** The ranges of a file of `size` bytes that lie outside the gaps. */
function keptRanges(gaps: readonly Range[], size: number): Range[] {
  return [0, ...gaps.map(([, end]) => end)]
    .map((start, index): Range => [start, gaps[index]?.[0] ?? size])
    .filter(([start, end]) => start < end);
}
