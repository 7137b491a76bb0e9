// The public shape of a verdict: plain data, the same in the library, the command, the server and the app.
import type { JsonObject } from '../encoding/json.ts';
import type { CheckCode } from './codes.ts';
import type { Exhibit } from './exhibit.ts';
import type { TrustEntry } from './trust-entry.ts';

/** From worst to best. Only VERIFIED is safe to act on. */
export type Verdict = 'INVALID' | 'DENIED' | 'UNVERIFIED' | 'PENDING' | 'PARTIAL' | 'VERIFIED';

export interface Result {
  schema: 'sealcheck/1';
  /** The release of Sealcheck that gave this result. */
  version: string;
  /** The time against which the evidence was judged, in ISO 8601. */
  evaluatedAt: string;
  /** The worst verdict among the reports. */
  verdict: Verdict;
  reports: Report[];
}

/** What was found about one piece of evidence. */
export interface Report {
  /** A stable name, such as `seal`; `unknown` where no evidence was recognised. */
  format: string;
  /** What this is, in a few words. */
  title: string;
  /** The paths of the files that make up the evidence. What it vouches for is under `coverage`. */
  files: string[];
  verdict: Verdict;
  /** One plain sentence. */
  summary: string;
  /** The one thing to do next, where there is one. */
  nextStep?: NextStep;
  /** `content` where the vouched-for bytes were checked, `seal` where only the seal or the signature was. */
  scope: 'content' | 'seal';
  /** In ISO 8601: the date that the evidence states, or that of a trusted log or timestamp if it is earlier. */
  issuedAt?: string;
  signers: Signer[];
  checks: Check<string>[];
  notChecked: Omission<string>[];
  /** What the evidence states. Rely on it only as far as the verdict allows. */
  claims: JsonObject;
  coverage: CoveredFile[];
  exhibits: Exhibit[];
}

/** `fail`, `denied`, `unverified`, `pending` and `missing` each lead to one verdict. A `note` never changes it. */
export type CheckStatus = 'pass' | 'fail' | 'denied' | 'unverified' | 'pending' | 'missing' | 'note';

export interface Check<Code = CheckCode> {
  /** Stable, such as `seal.signature`. Match on this and the status, never on the message. */
  code: Code;
  status: CheckStatus;
  message: string;
  next?: NextStep;
}

export interface NextStep {
  text: string;
  /** The control that a user interface should offer for this step. */
  action?: 'add-files' | 'trust-signer' | 'open-trust' | 'choose-time' | 'retake';
}

/** Something that the verdict says nothing about. */
export interface Omission<Code = CheckCode> {
  code: Code;
  message: string;
  files?: string[];
}

export type Standing = 'trusted' | 'unknown' | 'revoked' | 'outside-period';

export interface Signer {
  /** The signer's role, such as `issuer`, `parent` or `log`. */
  role: string;
  standing: Standing;
  /** The user's own name for the key that vouches. */
  name?: string;
  /** What the evidence calls its signer. Anyone can write anything here. */
  claimedName?: string;
  algorithm?: string;
  fingerprint?: string;
  /**
   * For a trusted signer: the fingerprints of the keys and certificates whose trust entries can withdraw that trust.
   */
  restsOn?: string[];
  /** The key is trusted for the built-in samples alone. */
  sample?: boolean;
  /** For an unknown signer: what the user would add in order to trust it. */
  offer?: TrustEntry;
  /** Where the issuer says that its key is published. Sealcheck never fetches it. */
  keyUrl?: string;
}

export interface CoveredFile {
  path: string;
  /** Its part in the evidence, such as `input`, `output` or `payload`. */
  role: string;
  /**
   * `unlisted`: in a folder that may hold only files which the evidence lists. `not-covered`: merely supplied with it.
   */
  status: 'match' | 'differs' | 'unlisted' | 'absent' | 'unchecked' | 'not-covered';
  size?: number;
  /** Digests in hex. */
  expected?: string;
  actual?: string;
  /** Set if a text file differs from the signed one in only this way. */
  differsOnlyIn?: 'line endings' | 'a byte-order mark' | 'line endings and a byte-order mark';
}
