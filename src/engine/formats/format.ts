import type { Examination } from '../finding/finding.ts';
import type { ContentFinder, Drop } from '../intake/drop.ts';
import type { EvidenceFile } from '../intake/file.ts';
import type { Layout } from '../pairing/layout.ts';
import type { Pairs } from '../pairing/pairs.ts';
import type { Want } from '../pairing/want.ts';
import type { Judge } from '../trust/judge.ts';
import type { Keyring } from '../trust/trust.ts';

/** One kind of evidence. Every format sees the whole drop, since one file may hold two kinds. */
export interface Format {
  name: string;
  /** How the sentence "Sealcheck takes …" names it. */
  description: string;
  findContent?: ContentFinder;
  /** For a format that seals a file by appending to it: the file as it was, which may be other evidence. */
  unwrap?: (file: EvidenceFile) => Promise<EvidenceFile | undefined>;
  /** Knows its files by content, and loads heavy code only once it has found one. */
  recognise(drop: Drop, context: Context): Promise<Recognised | undefined>;
  /** For a drop that holds no evidence: a sentence on where to get some for its files. */
  adviseOn?: (drop: Drop) => Promise<string | undefined>;
}

/** A format's evidence in one drop. Which other files it is about is for the pairing to say. */
export interface Recognised {
  /** A folder that holds one of these keeps its ordinary files to itself. */
  evidence: EvidenceFile[];
  /** What belongs to evidence and may be filed apart from it, such as receipts. */
  companions?: EvidenceFile[];
  wants?: (layout: Layout) => Promise<Want[]> | Want[];
  check(pairs: Pairs): Promise<Examination>;
}

export interface Context {
  keyring: Keyring;
  judge: Judge;
  /** The time at which to judge. */
  at: Date;
  /** External data that a signature covers. */
  aad: Uint8Array | undefined;
  /** The file, or what some format's `unwrap` makes of it. */
  unwrap: (file: EvidenceFile) => Promise<EvidenceFile>;
}
