import type { JsonObject } from '../encoding/json.ts';
import type { EvidenceFile } from '../intake/file.ts';
import type { Exhibit } from '../report/exhibit.ts';
import type { Check, CoveredFile, NextStep, Omission, Signer, Verdict } from '../report/result.ts';
import { type Requirements, verdictOf } from '../report/verdict.ts';
import type { Vouched } from '../trust/judge.ts';
import type { Witness } from '../trust/signing.ts';
import type { StatedFacts } from './facts.ts';

export interface Examination {
  findings: Finding[];
  /** Why a file that looked promising gave no finding. Shown where nothing else was recognised. */
  remarks?: [EvidenceFile, Check][];
}

/** What a format found about one piece of evidence. */
export interface Finding {
  format: string;
  title: string;
  /** The evidence and its companions. Naming an archive here or in `covered` accounts for its entries too. */
  files: EvidenceFile[];
  /** The documents that show the evidence. It does not cover them. */
  pages: EvidenceFile[];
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
  /** The judge's word for each key that vouches. Without one here or in `witnesses`, the verdict is UNVERIFIED at best. */
  vouched: Vouched[];
  witnesses: Witness[];
  facts: StatedFacts;
}

/** A finding that vouches for nothing until the caller says what does. */
export function newFinding(parts: Pick<Finding, 'format' | 'title' | 'files'> & Partial<Finding>): Finding {
  return {
    pages: [],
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
    vouched: [],
    witnesses: [],
    facts: {},
    ...parts,
  };
}

export function verdictOfFinding({ checks, requires, vouched, witnesses }: Finding): Verdict {
  return verdictOf(checks, vouched.length + witnesses.length > 0 ? requires : { vouching: [] });
}
