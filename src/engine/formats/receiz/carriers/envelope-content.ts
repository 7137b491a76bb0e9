// Reads an envelope's JSON and its content. The content is most of a large envelope, so it is decoded as a stream.
import { concat, fromBase64Digits, latin1, utf8 } from '../../../encoding/bytes.ts';
import { type JsonObject, parseJson } from '../../../encoding/json.ts';
import { decodeText } from '../../../encoding/text.ts';
import { MalformedError, asMalformed, attempt, orUndefined } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { type ByteSource, collect, sliceChunks } from '../../../intake/source.ts';
import type { Chunks } from '../../../platform.ts';
import { membersOf } from '../values.ts';
import { derivedFile, withoutRanges } from './basis.ts';
import { endsWith } from './carrier.ts';

/** How many bytes at each end of a large envelope may hold JSON other than the content. */
const EDGE_BYTES = 256 * 1024;
const CONTENT_START = /"originalBase64"\s*:\s*"/;
const QUOTE = 0x22;

export interface EnvelopeParts {
  /** The JSON text. `readByEnds` leaves the content out of it. */
  text: string;
  members: JsonObject;
  /** Undefined if `originalBase64` is not valid base64. */
  content: EvidenceFile | undefined;
}

/**
 * A fast path for a large envelope as Receiz writes it: parses only its two ends. Returns undefined for any other
 * envelope, such as one in UTF-16 or with escapes in its content, which must be parsed whole.
 */
export async function readByEnds(file: EvidenceFile): Promise<EnvelopeParts | undefined> {
  if (file.size <= 2 * EDGE_BYTES) return undefined;
  const [head, tail] = [await file.read(0, EDGE_BYTES), await file.read(file.size - EDGE_BYTES, file.size)];
  const [opening, closing] = [CONTENT_START.exec(latin1(head)), tail.indexOf(QUOTE)];
  if (!opening || closing < 0) return undefined;
  const [before, after] = [head.subarray(0, opening.index + opening[0].length), tail.subarray(closing)];

  // The `originalBase64` that matched may be nested, or overridden by a later one. To confirm that it is the real one,
  // parse the ends with two different placeholders between them, and require the member to equal each.
  const [parts, other] = ['A', 'B'].map((placeholder) => {
    const text = decodeText(concat([before, utf8(placeholder), after]));
    const members = membersOf(orUndefined(attempt(() => parseJson(text, 'last-wins'))));
    return members.originalBase64 === placeholder ? { text, members } : undefined;
  });
  if (!parts || !other) return undefined;
  // Quotes and backslashes are not base64 digits, so if the middle decodes, it is a single JSON string.
  const base64 = withoutRanges(file, [
    [0, before.length],
    [file.size - after.length, file.size],
  ]);
  const content = await decodedFile(file, base64);
  return content && { ...parts, content };
}

/** The decoded content, or undefined if `base64` is invalid. Validates every digit in the same pass that hashes it. */
export async function decodedFile(envelope: EvidenceFile, base64: ByteSource): Promise<EvidenceFile | undefined> {
  const last = await collect(base64.stream(Math.max(0, base64.size - 2), base64.size));
  const digits = base64.size - (endsWith(last, '==') ? 2 : Number(endsWith(last, '=')));
  if (digits % 4 === 1) return undefined;
  const content = derivedFile(envelope, Math.floor((digits * 3) / 4), (from, to) => {
    // Four digits give three bytes.
    const [start, end] = [4 * Math.floor(from / 3), Math.min(digits, 4 * Math.ceil(to / 3))];
    return sliceChunks(decode(base64.stream(start, end), end - start), from % 3, (from % 3) + to - from);
  });
  return orUndefined(await content.digest('SHA-256').catch(asMalformed)) && content;
}

/** Decodes a base64 stream. An incomplete group of four digits is carried over to the next piece. */
async function* decode(digits: Chunks, total: number): Chunks {
  let held: Uint8Array = new Uint8Array();
  let seen = 0;
  for await (const piece of digits) {
    seen += piece.length;
    const joined = held.length > 0 ? concat([held, piece]) : piece;
    const groupsEnd = seen < total ? joined.length - (joined.length % 4) : joined.length;
    yield decodeGroups(joined.subarray(0, groupsEnd));
    held = joined.subarray(groupsEnd);
  }
}

function decodeGroups(digits: Uint8Array): Uint8Array {
  const bytes = fromBase64Digits(digits);
  if (!bytes) throw new MalformedError('its content is not base64url');
  return bytes;
}
