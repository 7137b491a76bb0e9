import type { JsonObject } from '../encoding/json.ts';
import type { Facts } from '../finding/facts.ts';
import type { ContentFinder, Drop } from '../intake/drop.ts';
import type { EvidenceFile } from '../intake/file.ts';
import type { Platform } from '../platform.ts';
import type { Exhibit } from '../report/exhibit.ts';
import type { Check, CoveredFile, NextStep, Omission, Signer } from '../report/result.ts';
import type { Requirements } from '../report/verdict.ts';
import type { Trust } from '../trust/trust.ts';
import type { Ledger } from './ledger.ts';

/** One kind of evidence. Every format sees the whole drop, since one file may hold two kinds. */
export interface Format {
  name: string;
  /** How the sentence "Sealcheck takes …" names it. */
  description: string;
  findContent?: ContentFinder;
  /**
   * Recognises its files by content, and loads heavy code only once it has found one. `earlier` keeps a format that
   * guesses at its companions from blaming another format's files.
   */
  examine(drop: Drop, context: Context, earlier: Ledger): Promise<Examination>;
}

export interface Context {
  trust: Trust;
  /** The time at which to judge. */
  at: Date;
  /** External data that a signature covers. */
  aad: Uint8Array | undefined;
  platform: Platform;
}

export interface Examination {
  findings: Finding[];
  /** Why a file that looked promising gave no finding. Shown where nothing else was recognised. */
  remarks?: [EvidenceFile, Check][];
}

/** What a format found about one piece of evidence. The verdict follows from `checks` and `requires` alone. */
export interface Finding {
  format: string;
  title: string;
  /** The evidence and its companions. Naming an archive here or in `covered` accounts for its entries too. */
  files: EvidenceFile[];
  /** The files that were compared with the evidence, whatever the outcome. */
  covered: EvidenceFile[];
  /** In the order that a reader should meet them: the first of the gravest status becomes the summary. */
  checks: Check[];
  requires: Requirements;
  /** The summary if the verdict is VERIFIED. */
  assurance: string;
  /** The next step if the verdict is VERIFIED. */
  afterwards?: NextStep;
  scope: 'content' | 'seal';
  signers: Signer[];
  notChecked: Omission[];
  claims: JsonObject;
  coverage: CoveredFile[];
  exhibits: Exhibit[];
  facts: Facts;
}

/** A finding that vouches for nothing until the caller says what does. */
export function newFinding(parts: Pick<Finding, 'format' | 'title' | 'files'> & Partial<Finding>): Finding {
  return {
    covered: [],
    checks: [],
    requires: { vouching: [] },
    assurance: '',
    scope: 'seal',
    signers: [],
    notChecked: [],
    claims: {},
    coverage: [],
    exhibits: [],
    facts: {},
    ...parts,
  };
}
