// The interface that every format implements. `examine.ts` calls its steps in order: `recognise`, `wants`, `check`.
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
  /** The format's name for users, as listed in the sentence "Sealcheck takes …". */
  description: string;
  /** Picks the files that are only content, which intake must neither unpack nor treat as evidence. */
  findContent?: ContentFinder;
  /** For a format that seals a file by appending to it: returns the original file, which may itself be evidence. */
  unwrap?: (file: EvidenceFile) => Promise<EvidenceFile | undefined>;
  /** Finds this format's evidence by content, or returns undefined. Load heavy code only after finding some. */
  recognise(drop: Drop, context: Context): Promise<Recognised | undefined>;
  /** Called if the drop holds no evidence. Returns a sentence on where to get evidence for its files. */
  adviseOn?: (drop: Drop) => Promise<string | undefined>;
}

/** The evidence that a format found in one drop, and the format's remaining steps. */
export interface Recognised {
  /**
   * The evidence files. Evidence outside a folder that holds one of these can match that folder's files, but never
   * reports them as changed.
   */
  evidence: EvidenceFile[];
  /** Files that belong to the evidence but may be stored elsewhere, such as receipts. */
  companions?: EvidenceFile[];
  /** Describes the files that the evidence is about. The pairing then looks for them. */
  wants?: (layout: Layout) => Promise<Want[]> | Want[];
  /** Verifies the evidence. `pairs.of(want)` gives the files that the pairing found for each want. */
  check(pairs: Pairs): Promise<Examination>;
}

/** What the engine gives a format when it calls `recognise`. */
export interface Context {
  /** The keys to try signatures with. */
  keyring: Keyring;
  /** Decides whether a key is trusted, once its signature has verified. */
  judge: Judge;
  /** The time at which to judge. */
  at: Date;
  /** External data that a signature covers. */
  aad: Uint8Array | undefined;
  /** Returns the original file if some format's `unwrap` applies, and otherwise the file itself. */
  unwrap: (file: EvidenceFile) => Promise<EvidenceFile>;
}
