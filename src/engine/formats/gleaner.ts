import type { Drop } from '../intake/drop.ts';
import type { EvidenceFile } from '../intake/file.ts';
import type { Context, Examination, Format } from './format.ts';

/** Whether another format has already accounted for a file. */
export type Claimed = (file: EvidenceFile) => boolean;

/** A format that takes ordinary files as its companions. It goes last, so as not to blame another format's files. */
export interface Gleaner extends Format {
  gleans: true;
  examine(drop: Drop, context: Context, claimed?: Claimed): Promise<Examination>;
}

export function isGleaner(format: Format): format is Gleaner {
  return 'gleans' in format;
}

export function claimedBy(examinations: readonly Examination[]): Claimed {
  const taken = new Set(
    examinations.flatMap(({ findings, remarks = [] }) => [
      ...findings.flatMap(({ files, covered }) => [...files, ...covered]),
      ...remarks.map(([file]) => file),
    ]),
  );
  const claimed = (file: EvidenceFile | undefined): boolean => !!file && (taken.has(file) || claimed(file.container));
  return claimed;
}
