// The marker strings that identify a seal in each kind of carrier.
import { Needle } from './needle.ts';

export const PNG_PROOF_KEYWORD = 'receiz.proof_bundle';
export const HEIC_LABEL = 'receiz.heic.proof.v1\0';
export const ENVELOPE_KIND = 'receiz.bundle.v1';
export const TRAILER_START = '\n\n--RECEIZ-TRAILER-v1--\n';
export const TRAILER_END = '\n--END-RECEIZ-TRAILER--\n';

export const PDF_MARKER = new Needle('%RECEIZ_SEAL_UPDATE_v1%');
export const PDF_PROOF_NAME = new Needle('/ReceizProof');
export const SVG_ATTRIBUTE = new Needle('data-receiz-proof-bundle', 'any-case');

/**
 * Fragments that remain when a trailer is cut off, appended to, or has its line endings changed. Text that merely
 * mentions a trailer does not match them.
 */
export const TRAILER_TRACES = [
  '\n--RECEIZ-TRAILER-v1--\n{',
  '\n--RECEIZ-TRAILER-v1--\r\n{',
  '}\n--END-RECEIZ-TRAILER--',
  '}\r\n--END-RECEIZ-TRAILER--',
].map((text) => new Needle(text));

/** The last bits of a JSON file's white-space channel, and the line that closes it. */
export const CHANNEL_TRACE = /[ \t]{32}\r?\n \t\t \t\r?\n/;
