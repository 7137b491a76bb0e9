import { hasMagic, latin1, viewOf } from '../../../encoding/bytes.ts';
import { count } from '../../../encoding/wording.ts';
import { MalformedError, asMalformed, orUndefined } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Omission } from '../../../report/result.ts';
import { PNG_PROOF_KEYWORD } from '../marks.ts';
import { otherTypeOf, unsignedActiveText } from './active-text.ts';
import { type Range, scanAndHash } from './basis.ts';
import { type Carrier, TWO_SEALS } from './carrier.ts';
import { decodeToken, inflate, lenientText } from './token.ts';
import { recordWalker } from './walk.ts';

const KEYWORDS = {
  proof: PNG_PROOF_KEYWORD,
  ownership: 'receiz.ownership_provenance',
  anchor: 'receiz_anchor_bundle',
  source: 'receiz.native_capture.source.v1',
};
const UNSIGNED_KEYWORDS = [KEYWORDS.proof, KEYWORDS.ownership];
const TEXT_TYPES = ['tEXt', 'zTXt', 'iTXt'];
const SIGNATURE_BYTES = 8;
/** The bytes before a chunk's data (length and type) and after it (CRC). */
const [BEFORE_DATA, AFTER_DATA] = [8, 4];
const MAX_RECEIZ_CHUNKS = 32;
const MAX_INFLATED_BYTES = { text: 1024 * 1024, source: 64 * 1024 * 1024 };

const OWNERSHIP_CHUNK: Omission = {
  code: 'receiz.ownership-chunk',
  message: 'The picture carries a note of ownership that is not signed: anyone can add or change it.',
};

interface TextChunk {
  type: string;
  keyword: string;
  range: Range;
}

interface Layout {
  /** Receiz's text chunks. */
  chunks: TextChunk[];
  /** The end of the last whole chunk, up to IEND. */
  end: number;
  /** From the start of the first IDAT chunk to that of the last. */
  pixels?: Range;
}

export async function readPng(file: EvidenceFile): Promise<Carrier | undefined> {
  const { see, layout } = chunkFinder(file.size);
  const basisWithout = await scanAndHash(file, (piece) => {
    see(piece);
    return layout.chunks.filter(({ keyword }) => UNSIGNED_KEYWORDS.includes(keyword)).map(({ range }) => range);
  });
  const { chunks, end } = layout;

  /** A text chunk that does not parse is an ordinary chunk, and so stays in the basis. */
  async function textsOf(keyword: string): Promise<{ text: string; range: Range }[]> {
    const texts = [];
    for (const chunk of chunks.filter((found) => found.keyword === keyword)) {
      const text = await readText(file, chunk);
      if (text !== undefined) texts.push({ text, range: chunk.range });
    }
    return texts;
  }

  if (!chunks.some(({ keyword }) => keyword === KEYWORDS.proof)) return undefined;
  const [proof, second] = await textsOf(KEYWORDS.proof);
  if (!proof) throw new MalformedError('its chunk is cut off or damaged');
  if (second) throw new MalformedError(TWO_SEALS);
  const ownership = await textsOf(KEYWORDS.ownership);
  const gaps = [proof, ...ownership].map(({ range }) => range).sort(([a], [b]) => a - b);
  return {
    kind: 'PNG',
    bundle: await decodeToken(proof.text, file.platform),
    basis: basisWithout([...gaps, [end, file.size]]),
    outside: outsideOf(file, layout, gaps) ?? (await activeTextIn(file, gaps)),
    unsigned: ownership.length > 0 ? [OWNERSHIP_CHUNK] : [],
    anchor: (await textsOf(KEYWORDS.anchor)).at(-1)?.text,
    captureSources: async () => (await textsOf(KEYWORDS.source)).map(({ text }) => text),
  };
}

function outsideOf({ size }: EvidenceFile, { end, pixels }: Layout, gaps: Range[]): string | undefined {
  if (end < size) {
    return `The seal does not cover the last ${count(size - end, 'byte')} of the file, after the end of the picture.`;
  }
  // IDAT chunks must be consecutive (PNG, section 5.6), so a viewer stops drawing at any other chunk between them.
  const interrupts = pixels && gaps.some(([start]) => start > pixels[0] && start < pixels[1]);
  return interrupts
    ? 'An unsigned chunk stands amid the picture’s data, so a viewer may show only part of it.'
    : undefined;
}

/** Searches only the chunks' data, since a length or a CRC could match a pattern by chance. */
async function activeTextIn(file: EvidenceFile, gaps: Range[]): Promise<string | undefined> {
  if (!otherTypeOf(file)) return undefined;
  const data = await Promise.all(gaps.map(([start, end]) => file.read(start + BEFORE_DATA, end - AFTER_DATA)));
  return unsignedActiveText(file, data.map(latin1).join(''));
}

function chunkFinder(size: number): { see: (piece: Uint8Array) => void; layout: Layout } {
  const layout: Layout = { chunks: [], end: SIGNATURE_BYTES };
  const see = recordWalker(size, SIGNATURE_BYTES, BEFORE_DATA + KEYWORDS.source.length + 1, (header, at) => {
    if (header.length < BEFORE_DATA) return undefined;
    const length = viewOf(header).getUint32(0);
    const next = at + BEFORE_DATA + length + AFTER_DATA;
    const type = TEXT_TYPES.find((name) => hasMagic(header, name, 4));
    const keyword =
      type &&
      Object.values(KEYWORDS).find((name) => name.length < length && hasMagic(header, `${name}\0`, BEFORE_DATA));
    if (type && keyword && layout.chunks.push({ type, keyword, range: [at, next] }) > MAX_RECEIZ_CHUNKS) {
      throw new MalformedError(`the picture has more than ${MAX_RECEIZ_CHUNKS} Receiz chunks`);
    }
    if (next > size) return undefined;
    layout.end = next;
    if (hasMagic(header, 'IDAT', 4)) layout.pixels = [layout.pixels?.[0] ?? at, at];
    return hasMagic(header, 'IEND', 4) ? undefined : next;
  });
  return { see, layout };
}

/** PNG, section 11.3.3. */
async function readText(file: EvidenceFile, { type, keyword, range }: TextChunk): Promise<string | undefined> {
  const [start, end] = range;
  if (end > file.size) return undefined;
  const data = await file.read(start + BEFORE_DATA + keyword.length + 1, end - AFTER_DATA);
  if (type === 'tEXt') return lenientText(data);
  let body = data.subarray(1);
  if (type === 'iTXt') {
    const languageEnd = data.indexOf(0, 2);
    const translationEnd = languageEnd < 0 ? -1 : data.indexOf(0, languageEnd + 1);
    if (translationEnd < 0) return undefined;
    body = data.subarray(translationEnd + 1);
    if (data[0] === 0) return lenientText(body);
  }
  const most = MAX_INFLATED_BYTES[keyword === KEYWORDS.source ? 'source' : 'text'];
  const inflated = orUndefined(await inflate(body, most, file.platform).catch(asMalformed));
  return inflated && lenientText(inflated);
}
