// Tells from the first bytes of a file whether it is worth reading as COSE.
import { fromHexOrBase64 } from '../../encoding/bytes.ts';
import { MAJOR } from '../../encoding/cbor-value.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { isNamedCose } from './file-names.ts';

/** `tagged` is almost certainly COSE. `untagged` counts as COSE only if the whole file parses. */
type Shape = 'tagged' | 'untagged';

const COSE_TAGS = new Set([18, 61, 98]);
const MAX_DOCUMENT_BYTES = 64 * 1024;
const HEX_OR_BASE64 = /^["']?[\w+/=:\s-]{16,}(?:["']\s*)?$/;
const SERVICE_WORDS =
  /"(?:operationId|operationUrl|registration_endpoint|jwks_uri|urn:ietf:params:scitt:error:|running")/;

export function mayBeCose(file: EvidenceFile): boolean {
  if (isNamedCose(file) || shapeOf(file.head)) return true;
  const text = file.headText;
  return mayBeServiceDocument(file, text) || !!shapeOfHexOrBase64(text);
}

export function mayBeServiceDocument(file: EvidenceFile, text = file.headText): boolean {
  if (file.size > MAX_DOCUMENT_BYTES) return false;
  if ((file.head[0] ?? 0) >> 5 === MAJOR.map) return true;
  return text.startsWith('{') && SERVICE_WORDS.test(text);
}

/** Like `shapeOf`, for a file whose start is hex or base64 text. */
export function shapeOfHexOrBase64(headText: string): Shape | undefined {
  if (!HEX_OR_BASE64.test(headText)) return undefined;
  const digits = headText.replace(/^0x|["'\s:=]/gi, '');
  const bytes = fromHexOrBase64(digits.slice(0, digits.length - (digits.length % 4)));
  return bytes && shapeOf(bytes);
}

/** Looks for tags, then a short array that starts with a map inside a byte string. */
export function shapeOf(bytes: Uint8Array): Shape | undefined {
  let head = headAt(bytes, 0);
  const tagged = head.major === MAJOR.tag && COSE_TAGS.has(head.argument);
  for (let tags = 0; tags < 2 && head.major === MAJOR.tag; tags++) head = headAt(bytes, head.end);
  if (head.major !== MAJOR.array || ![2, 4, Infinity].includes(head.argument)) return undefined;
  const header = headAt(bytes, head.end);
  if (header.major !== MAJOR.bytes) return undefined;
  if (header.argument === Infinity) return 'untagged';
  if (header.argument > 0 && headAt(bytes, header.end).major !== MAJOR.map) return undefined;
  const next = header.end + header.argument;
  const followed = next < bytes.length ? headAt(bytes, next).major === MAJOR.map : header.argument < 2 ** 16;
  return tagged && followed ? 'tagged' : 'untagged';
}

/** Reads the head of the CBOR item at `at`. An indefinite length is returned as Infinity. */
function headAt(bytes: Uint8Array, at: number): { major: number; argument: number; end: number } {
  const initial = bytes[at] ?? 0xff;
  const info = initial & 31;
  const end = at + 1 + (info >= 24 && info <= 27 ? 1 << (info - 24) : 0);
  const long = bytes.subarray(at + 1, end).reduce((sum, byte) => sum * 256 + byte, 0);
  return { major: initial >> 5, argument: info < 24 ? info : info === 31 ? Infinity : long, end };
}
