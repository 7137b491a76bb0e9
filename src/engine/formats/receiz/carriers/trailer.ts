import { hasMagic } from '../../../encoding/bytes.ts';
import { count } from '../../../encoding/wording.ts';
import { MalformedError, attempt, orUndefined } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Chunks } from '../../../platform.ts';
import { TRAILER_END, TRAILER_START } from '../marks.ts';
import { Needle } from '../needle.ts';
import { hasTrailerTrace, readEnd } from '../sniff.ts';
import { hexOf } from '../values.ts';
import { unsignedActiveText } from './active-text.ts';
import { derivedFile, withoutRanges } from './basis.ts';
import { type Carrier, TWO_SEALS, endsWith, readBefore } from './carrier.ts';
import { lenientText, parseBundle } from './token.ts';

const START = new Needle(TRAILER_START);
const END = new Needle(TRAILER_END);
const END_WITH_CRLF = TRAILER_END.replaceAll('\n', '\r\n');
const MAX_TRAILER_BYTES = 16 * 1024 * 1024;

/**
 * Reads a seal appended to the end of a file. SVG and JSON files, for which a trailer is the fallback, pass `allow`:
 * they may contain earlier trailers, which then count as part of the basis.
 */
export async function readTrailer(
  file: EvidenceFile,
  earlier: 'refuse' | 'allow' = 'refuse',
): Promise<Carrier | undefined> {
  const tail = await file.memo(readEnd);
  if (!hasTrailerTrace(tail)) return undefined;
  if (endsWith(tail, END_WITH_CRLF)) throw new MalformedError('the file’s line endings have been changed');
  const last = END.allIn(tail).at(-1);
  if (last === undefined) {
    if (new Needle(END_WITH_CRLF).indexIn(tail) >= 0) return undefined;
    throw new MalformedError('its last line is missing or damaged, as if the file was cut off');
  }
  const jsonEnd = file.size - tail.length + last;
  const trailer = await trailerBefore(file, jsonEnd, tail.subarray(0, last));
  const following = file.size - jsonEnd - END.length;
  if (following > 0) return trailer && carrierWithAppendedBytes(file, trailer, following);
  if (!trailer) throw new MalformedError('its first line is missing or damaged');
  const { start, json } = trailer;
  const basis = derivedFile(file, start, (from, to) =>
    earlier === 'allow' ? file.stream(from, to) : refuseTrailers(file.stream(from, to)),
  );
  const bundle = parseBundle(json);
  return { kind: 'trailer', bundle, basis, outside: unsignedActiveText(file, lenientText(json), bundle) };
}

interface Trailer {
  start: number;
  json: Uint8Array;
}

/** `known` is the part of the file just before `end` that has been read already. */
async function trailerBefore(file: EvidenceFile, end: number, known: Uint8Array): Promise<Trailer | undefined> {
  const window = START.indexIn(known) >= 0 ? known : await readBefore(file, end, MAX_TRAILER_BYTES);
  const at = START.allIn(window).at(-1);
  return at === undefined ? undefined : { start: end - window.length + at, json: window.subarray(at + START.length) };
}

/**
 * Handles a trailer with more bytes after it. It is this file's seal only if it signs everything before it. Otherwise
 * the file merely contains a sealed file, as an archive, an e-mail or a signed message may.
 */
async function carrierWithAppendedBytes(
  file: EvidenceFile,
  { start, json }: Trailer,
  following: number,
): Promise<Carrier | undefined> {
  const bundle = orUndefined(attempt(() => parseBundle(json)));
  if (!bundle) return undefined;
  const basis = withoutRanges(file, [[start, file.size]]);
  // Assume that a JPEG's trailer is its own: its hash is of a normalised form, and a JPEG is not a container.
  const isOwnSeal =
    hasMagic(file.head, '\xff\xd8\xff') || hexOf(bundle.artifactSha256Basis) === (await basis.sha256Hex());
  const outside = `The seal does not cover the last ${count(following, 'byte')} of the file, added after it was sealed.`;
  return isOwnSeal ? { kind: 'trailer', bundle, basis, outside } : undefined;
}

/** Throws if the basis holds another trailer. Runs while the basis is hashed, so that a large file is read once. */
async function* refuseTrailers(basis: Chunks): Chunks {
  const watch = START.watcher();
  for await (const piece of basis) {
    if (watch(piece).length > 0) throw new MalformedError(TWO_SEALS);
    yield piece;
  }
}
