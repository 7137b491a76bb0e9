// Telling Corsair's files from others by their first few kilobytes.
import { fromBase64, latin1 } from '../../encoding/bytes.ts';

export type TokenKind = 'vc' | 'attestation';

/** A JSON object in base64url starts with one of these two pairs of letters. */
const HEADER = /^["']?(e[wy][\w\s-]{20,})/;
const TYPE = /"typ"\s*:\s*"(?:application\/)?(vc|attestation)\+jwt"/i;
const MARKS =
  /"(?:marque"|cpoe"\s*:\s*"e[wy]|CorsairEvidenceReceipt"|previousHash"|logId"|https:\/\/grcorsair\.com\/provenance\/)/;
const DID_LINE = /^[ \t]*DID[ \t]*:[ \t]*did:/im;

export function looksLikeCorsair(head: string): boolean {
  return startsAsJson(head) ? MARKS.test(head) : tokenKind(head) !== undefined || isTrustTxt(head);
}

export function startsAsJson(head: string): boolean {
  return head.startsWith('{') || head.startsWith('[');
}

export function isTrustTxt(head: string): boolean {
  return DID_LINE.test(head);
}

/** The kind of token that the text starts with, from its header's `typ`. Works even if the rest is cut off. */
export function tokenKind(text: string): TokenKind | undefined {
  const digits = HEADER.exec(text)?.[1]?.replace(/\s+/g, '');
  if (!digits) return undefined;
  // A lone last digit holds no whole byte.
  const header = fromBase64(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
  return header && (TYPE.exec(latin1(header))?.[1]?.toLowerCase() as TokenKind | undefined);
}
