// What a report shows beyond its checks. Formats supply this data, so the app and the command need not know any format.
import type { Verdict } from './result.ts';

export type Exhibit =
  SealExhibit | FieldsExhibit | TableExhibit | ChainExhibit | ProofExhibit | BytesExhibit | LineageExhibit;

export interface Field {
  label: string;
  value: string;
}

interface Titled {
  title: string;
  /** Whether the signature covers this exhibit. If not, it is marked when shown, so that it never looks signed. */
  signed: boolean;
}

export interface FieldsExhibit extends Titled {
  kind: 'fields';
  fields: Field[];
  /** Marks the few facts that a reader wants first. Other exhibits are shown only after a click. */
  prominent?: boolean;
}

export interface TableExhibit extends Titled {
  kind: 'table';
  columns: string[];
  rows: string[][];
}

/** Content that the evidence carries, to be previewed and saved. */
export interface BytesExhibit extends Titled {
  kind: 'bytes';
  fileName: string;
  size: number;
  base64: string;
  /** The first lines, where the content is text. */
  preview?: string[];
}

/** A certificate chain, from the signer to the root. Each link vouches for the one before it. */
export interface ChainExhibit {
  kind: 'chain';
  title: string;
  links: ChainLink[];
}

export interface ChainLink {
  name: string;
  status: 'trusted' | 'pass' | 'fail' | 'unknown';
  /** What is wrong with this link, or why it is trusted. */
  remark?: string;
  fields: Field[];
}

/** A run and the earlier runs on which it builds. The first is the report's own, and each comes before its parents. */
export interface LineageExhibit {
  kind: 'lineage';
  title: string;
  runs: LineageRun[];
}

/** A run whose seal was not supplied has only its id. */
export interface LineageRun {
  sealId: string;
  name?: string | undefined;
  verdict?: Verdict;
  /** The user's name for the key that signed, where it is trusted. */
  signer?: string | undefined;
  fingerprint?: string | undefined;
  /** The seal ids of its parent runs. */
  parents: string[];
}

/** A Merkle path, with hashes in hex. */
export interface ProofExhibit {
  kind: 'proof';
  title: string;
  status: 'pass' | 'fail' | 'unknown';
  leaf: string;
  /** From the leaf upward. `side` is the side on which the sibling hash goes. */
  path: { side: 'left' | 'right'; hash: string }[];
  root: string;
  fields: Field[];
}

/** `differs`: read, but not what the rest of the evidence says. */
export type ChannelState = 'read' | 'differs' | 'unread';

/** A seal as it was seen in one picture. */
export interface SealExhibit {
  kind: 'seal';
  file: string;
  /** The page number, from 1, in a document with pages. */
  page?: number;
  barcode: ChannelState;
  ring: ChannelState;
  /** The barcode's 65 by 65 modules, row by row, eight to a byte, in base64. Dark is 1. */
  modules?: string;
  /** The ring's 256 cells in the format's order, in base64. Dark is 1. */
  cells?: string;
  /** The part of the picture that holds the seal, as a PNG made by Sealcheck, in base64. */
  crop?: string;
}
