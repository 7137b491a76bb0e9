import type { JsonObject } from '../encoding/json.ts';
import type { EvidenceFile } from '../intake/file.ts';
import type { Exhibit } from '../report/exhibit.ts';
import type { Check, CoveredFile, NextStep, Omission, Signer, Verdict } from '../report/result.ts';
import { type Requirements, verdictOf } from '../report/verdict.ts';
import type { Vouched } from '../trust/judge.ts';
import type { Witness } from '../trust/signing.ts';
import type { StatedFacts } from './facts.ts';

/** What a format's `check` returns. */
export interface Examination {
  findings: Finding[];
  /** Why a file that resembled evidence gave no finding. Shown only if nothing else was recognised. */
  remarks?: [EvidenceFile, Check][];
}

/**
 * What a format found about one piece of evidence. `assemble.ts` turns it into a public `Report`. See that type for the
 * members that are not documented here.
 */
export interface Finding {
  format: string;
  title: string;
  /** The evidence files and their companions. Listing an archive here or in `covered` accounts for its entries too. */
  files: EvidenceFile[];
  /** The documents that show the evidence, such as a PDF with a seal on a page. The evidence does not cover them. */
  pages: EvidenceFile[];
  /** The files that were compared with the evidence, whatever the outcome. */
  covered: EvidenceFile[];
  /** In reading order. Unless the verdict is VERIFIED, the first check with the worst status becomes the summary. */
  checks: Check[];
  /** The checks that must have passed for PARTIAL or VERIFIED. */
  requires: Requirements;
  /** The summary if the verdict is VERIFIED. */
  verifiedSummary: string;
  /** The next step if the verdict is VERIFIED. */
  verifiedNextStep?: NextStep;
  scope: 'content' | 'seal';
  signers: Signer[];
  notChecked: Omission[];
  claims: JsonObject;
  coverage: CoveredFile[];
  exhibits: Exhibit[];
  /** The judge's proof of each trusted signature. With none here or in `witnesses`, UNVERIFIED is the best verdict. */
  vouched: Vouched[];
  /** The trusted logs and timestamp authorities that have seen the evidence. */
  witnesses: Witness[];
  /** What policy rules may test. */
  facts: StatedFacts;
}

/** Makes a finding with empty defaults. It cannot be VERIFIED without `requires`, and `vouched` or `witnesses`. */
export function newFinding(parts: Pick<Finding, 'format' | 'title' | 'files'> & Partial<Finding>): Finding {
  return {
    pages: [],
    covered: [],
    checks: [],
    requires: { vouching: [] },
    verifiedSummary: '',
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

/** The verdict that follows from a finding's checks. It is UNVERIFIED at best if nothing trusted vouches. */
export function verdictOfFinding({ checks, requires, vouched, witnesses }: Finding): Verdict {
  return verdictOf(checks, vouched.length + witnesses.length > 0 ? requires : { vouching: [] });
}
