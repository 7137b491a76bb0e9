// Distinguished names and general names (RFC 5280, 4.1.2.4 and 4.2.1.6).
import { latin1, toHex, viewOf } from '../../encoding/bytes.ts';
import { type DerElement, TAG, membersOf, readDerSequence, readOid } from '../../encoding/der.ts';
import { decodeUtf8 } from '../../encoding/text.ts';
import { MalformedError } from '../../errors.ts';

export interface Name {
  attributes: { oid: string; value: string }[];
  /** Each relative name in a normal form, so that two are equal if RFC 5280, section 7.1, says that they match. */
  parts: string[];
  /** The whole name in that normal form. */
  id: string;
}

export type GeneralName =
  | { type: 'email' | 'dns' | 'uri'; text: string }
  | { type: 'directory'; name: Name }
  | { type: 'ip'; bytes: Uint8Array }
  | { type: 'other'; tag: number };

/** The labels of RFC 4514 that did:x509 knows. */
export const ATTRIBUTE_OIDS = new Map([
  ['CN', '2.5.4.3'],
  ['L', '2.5.4.7'],
  ['ST', '2.5.4.8'],
  ['O', '2.5.4.10'],
  ['OU', '2.5.4.11'],
  ['C', '2.5.4.6'],
  ['STREET', '2.5.4.9'],
]);
export const EMAIL_ATTRIBUTE = '1.2.840.113549.1.9.1';

const LABELS = new Map([...ATTRIBUTE_OIDS].map(([label, oid]) => [oid, label])).set(EMAIL_ATTRIBUTE, 'emailAddress');
const STRING = { utf8: 0x0c, universal: 0x1c, bmp: 0x1e, oneByte: [0x12, 0x13, 0x14, 0x16, 0x1a] };

export function readName(der: Uint8Array): Name {
  const relativeNames = readDerSequence(der).map((set) =>
    membersOf(set, TAG.set).map((pair) => {
      const [type, value] = membersOf(pair);
      if (!value) throw new MalformedError('a name in it has an attribute without a value');
      return { oid: readOid(type), value: readString(value) };
    }),
  );
  const parts = relativeNames.map((set) => JSON.stringify(set.map(({ oid, value }) => `${oid}=${fold(value)}`).sort()));
  return { attributes: relativeNames.flat(), parts, id: parts.join() };
}

export function readGeneralName({ tag, content }: DerElement): GeneralName {
  if (tag === 0x81) return { type: 'email', text: latin1(content) };
  if (tag === 0x82) return { type: 'dns', text: latin1(content) };
  if (tag === 0x86) return { type: 'uri', text: latin1(content) };
  if (tag === 0xa4) return { type: 'directory', name: readName(content) };
  return tag === 0x87 ? { type: 'ip', bytes: content } : { type: 'other', tag };
}

export function formatName({ attributes }: Name): string {
  return attributes.map(({ oid, value }) => `${LABELS.get(oid) ?? oid}=${value}`).join(', ');
}

export function formatGeneralName(name: GeneralName): string {
  if (name.type === 'directory') return formatName(name.name);
  if (name.type === 'ip') return name.bytes.length === 4 ? name.bytes.join('.') : toHex(name.bytes);
  return name.type === 'other' ? 'a name of another form' : name.text;
}

/** The common name. If there are several, the last, which is the most specific. */
export function commonNameOf({ attributes }: Name): string | undefined {
  return attributes.findLast(({ oid }) => oid === ATTRIBUTE_OIDS.get('CN'))?.value;
}

function fold(value: string): string {
  return value.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim();
}

/** A value that is not text is spelt in hex, as in RFC 4514. */
function readString({ tag, content, encoded }: DerElement): string {
  if (STRING.oneByte.includes(tag)) return latin1(content);
  if (tag === STRING.bmp) return new TextDecoder('utf-16be').decode(content);
  const text = tag === STRING.utf8 ? decodeUtf8(content) : tag === STRING.universal ? decodeUtf32(content) : undefined;
  return text ?? `#${toHex(encoded)}`;
}

function decodeUtf32(bytes: Uint8Array): string | undefined {
  const points = Array.from({ length: bytes.length >> 2 }, (_, index) => viewOf(bytes).getUint32(index * 4));
  if (bytes.length % 4 !== 0 || points.some((point) => point > 0x10ffff)) return undefined;
  return points.map((point) => String.fromCodePoint(point)).join('');
}
