// A PDF is scanned as bytes, and never parsed.
import { fromHex, latin1 } from '../../../encoding/bytes.ts';
import { MalformedError } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { unverified } from '../../../report/checks.ts';
import { PDF_MARKER, PDF_PROOF_NAME } from '../marks.ts';
import { scanAndHash } from './basis.ts';
import { type Carrier, TWO_SEALS, readBefore } from './carrier.ts';
import { classifyUpdate } from './pdf-update.ts';
import { decodeToken } from './token.ts';

const MAX_MENTIONS = 32;
const MAX_OBJECT_BYTES = 1024 * 1024;
const NEARBY_BYTES = 64;
const ESCAPES: Partial<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

const CHANGED =
  'The document was changed or added to after it was sealed, so what it shows may not be what was signed.';
const REUSED_NUMBERS = unverified(
  'receiz.pdf-numbers',
  'The seal may hide up to two parts of the document, as it has taken their numbers. Receiz’s own sealer does this to some PDFs that were saved for fast web view, so it is no sign of tampering.',
  { text: 'Ask the issuer to save the PDF without fast web view, and to seal it again.' },
);

export async function readPdf(file: EvidenceFile): Promise<Carrier | undefined> {
  const [watchMarker, watchName] = [PDF_MARKER.watcher(), PDF_PROOF_NAME.watcher()];
  const mentions: number[] = [];
  let marker = undefined as number | undefined;
  const basisWithout = await scanAndHash(file, (piece) => {
    marker ??= watchMarker(piece)[0];
    for (const at of watchName(piece)) if (mentions.length < MAX_MENTIONS) mentions.push(at);
    // Receiz writes one line feed before the marker.
    return marker === undefined ? [] : [[marker - 1, file.size]];
  });
  if (marker !== undefined && mentions.length === MAX_MENTIONS) throw new MalformedError(TWO_SEALS);

  const tokens: string[] = [];
  for (const at of mentions) {
    const token = await tokenAround(file, at);
    if (token) tokens.push(token);
  }
  const [token, second] = tokens;
  if (second) throw new MalformedError(TWO_SEALS);
  const before = marker === undefined ? '' : latin1(await readBefore(file, marker, 2));
  if (!token) {
    if (before.endsWith('\n')) throw new MalformedError('its object is cut off or damaged');
    return undefined;
  }
  if (marker === undefined) {
    throw new MalformedError('the mark where the signed part ends is gone, as happens when an editor saves the file');
  }
  const end = marker - before.length + before.replace(/\r?\n?$/, '').length;
  const update = await classifyUpdate(file, marker);
  return {
    kind: 'PDF',
    bundle: await decodeToken(token, file.platform),
    basis: basisWithout([[end, file.size]]),
    outside: update === 'more' ? CHANGED : undefined,
    doubt: update === 'reuses-numbers' ? REUSED_NUMBERS : undefined,
  };
}

/** The token of the object that has `/ReceizProof` at offset `at`, if that name is the object's `/Type`. */
async function tokenAround(file: EvidenceFile, at: number): Promise<string | undefined> {
  if (!/\/Type\s*$/.test(latin1(await readBefore(file, at, NEARBY_BYTES)))) return undefined;
  const right = latin1(await file.read(at, at + MAX_OBJECT_BYTES));
  const end = right.indexOf('endobj');
  if (end < 0 || !/^\/ReceizProof\b/.test(right)) return undefined;
  const rest = right.slice(0, end);
  if (rest.includes('/ProofBundle')) return proofBundle(rest);
  const left = latin1(await readBefore(file, at, MAX_OBJECT_BYTES));
  return proofBundle(left.slice(left.lastIndexOf('endobj') + 1) + rest);
}

function proofBundle(object: string): string | undefined {
  const value = object.split('/ProofBundle', 2)[1]?.trimStart() ?? '';
  const literal = /^\((.*?)\)\s*(?:\/|>>)/s.exec(value)?.[1];
  if (literal !== undefined) return literal.replace(/\\(.)/gs, (_, escaped: string) => ESCAPES[escaped] ?? escaped);
  const bytes = fromHex(/^<([^>]*)>/.exec(value)?.[1]?.replace(/\s+/g, '') ?? '');
  return bytes && latin1(bytes);
}
