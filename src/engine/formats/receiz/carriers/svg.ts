import { latin1 } from '../../../encoding/bytes.ts';
import { MalformedError } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { SVG_ATTRIBUTE } from '../marks.ts';
import { Needle } from '../needle.ts';
import { type Carrier, TWO_SEALS, readBefore } from './carrier.ts';
import { textWithout } from './text.ts';
import { cleanTextToken, decodeToken } from './token.ts';

const MAX_MENTIONS = 32;
const NEARBY_BYTES = 4096;
/** Enough for the longest token when it is percent-encoded. */
const MAX_TAG_BYTES = 512 * 1024;
const TOKEN_ATTRIBUTE = /^data-receiz-proof-bundle\s*=\s*(?:"([^"]+)"|'([^']+)')/i;
/**
 * The element is not signed, so it must hold nothing that a viewer acts on: no style, no event handler, and no id taken
 * from another element.
 */
const INERT_TAG =
  /^<metadata(?:\s+(?:id\s*=\s*(["'])receiz[\w-]*\1|data-[\w-]+\s*=\s*(["'])[\w\s%:=+/.-]*\2)){1,8}\s*\/?>$/i;
const [CDATA_START, CDATA_END] = [new Needle('<![CDATA['), new Needle(']]>')];

interface ProofTag {
  token: string;
  tag: string;
  start: number;
  before: string;
  after: string;
}

export async function readSvg(file: EvidenceFile): Promise<Carrier | undefined> {
  const mentions = await SVG_ATTRIBUTE.positionsIn(file.stream(), MAX_MENTIONS);
  const tags: ProofTag[] = [];
  for (const at of mentions) {
    const tag = await tagAround(file, at);
    if (tag) tags.push(tag);
  }
  const [proof, second] = tags;
  if (!proof) return undefined;
  if (second || mentions.length === MAX_MENTIONS) throw new MalformedError(TWO_SEALS);
  const token = cleanTextToken(proof.token);
  if (token === undefined) throw new MalformedError('its element holds no token');

  const { tag, start, before, after } = proof;
  const closing = tag.endsWith('/>') ? '' : /^[ \t\r\n]*<\/metadata[ \t\r\n]*>/i.exec(after)?.[0];
  const inert =
    closing !== undefined && INERT_TAG.test(tag) && (await isBetweenElements(file, proof, after.slice(closing.length)));
  return {
    kind: 'SVG',
    bundle: await decodeToken(token, file.platform),
    ...textWithout(file, [start - Number(before.endsWith('\n')), start + tag.length + (closing?.length ?? 0)]),
    outside: inert
      ? undefined
      : 'The element that holds the seal has been moved or holds more than the seal, and that is not signed.',
  };
}

/** The `metadata` start tag that contains the token's attribute at offset `at`. */
async function tagAround(file: EvidenceFile, at: number): Promise<ProofTag | undefined> {
  const left = latin1(await readBefore(file, at, NEARBY_BYTES));
  const opening = left.lastIndexOf('<');
  if (opening < 0 || !/^<metadata\s[^>]*$/i.test(left.slice(opening))) return undefined;
  const right = latin1(await file.read(at, at + MAX_TAG_BYTES));
  const end = right.indexOf('>') + 1;
  const [, doubleQuoted, singleQuoted] = TOKEN_ATTRIBUTE.exec(right.slice(0, end)) ?? [];
  const token = doubleQuoted ?? singleQuoted;
  if (token === undefined) return undefined;
  const tag = left.slice(opening) + right.slice(0, end);
  return { token, tag, start: at - left.length + opening, before: left.slice(0, opening), after: right.slice(end) };
}

/** Position matters: even an empty element changes the picture inside a word, a style rule or a CDATA section. */
async function isBetweenElements(file: EvidenceFile, { start, before }: ProofTag, after: string): Promise<boolean> {
  if (/^<\/svg/i.test(after)) return true;
  if (!before.trimEnd().endsWith('>') || !/^\s*(?:<|$)/.test(after)) return false;
  const last = async (needle: Needle): Promise<number> =>
    (await needle.positionsIn(file.stream(0, start))).at(-1) ?? -1;
  return (await last(CDATA_START)) <= (await last(CDATA_END));
}
