// Builds the exhibits that show a message's headers and claims by name.
import { toHex } from '../encoding/bytes.ts';
import { toNotation } from '../encoding/cbor-notation.ts';
import { type Cbor, type CborMap, asArray, asMap } from '../encoding/cbor-value.ts';
import { decodeUtf8 } from '../encoding/text.ts';
import { formatTime } from '../encoding/time.ts';
import { count } from '../encoding/wording.ts';
import type { FieldsExhibit } from '../report/exhibit.ts';
import { ALGORITHMS, HASHES } from './algorithms.ts';
import { asTime } from './claims.ts';
import { CLAIM, CLAIM_NAMES, HEADER_NAMES, LABEL } from './labels.ts';
import type { Headers } from './message.ts';

/** The largest payload offered for saving. The base64 of a larger one would use too much of a browser's memory. */
export const MAX_SAVED_BYTES = 128 * 1024 * 1024;
const MAX_FIELDS = 200;
const TIME_CLAIMS: unknown[] = [CLAIM.expires, CLAIM.notBefore, CLAIM.issuedAt];

/** `of` is a suffix for each title, such as " of signature 2". `signed` says whether the signature is valid. */
export function headerExhibits(headers: Headers, signed: boolean, of = ''): FieldsExhibit[] {
  const unsignedClaims = asMap(headers.unprotected.get(LABEL.claims));
  return [
    ...mapExhibit(`Protected headers${of}`, signed, headers.protected, HEADER_NAMES, describeHeader),
    ...mapExhibit(`Unprotected headers${of}`, false, headers.unprotected, HEADER_NAMES, describeHeader),
    ...(unsignedClaims ? claimsExhibit(`Unprotected claims${of}`, false, unsignedClaims) : []),
  ];
}

export function claimsExhibit(title: string, signed: boolean, claims: CborMap): FieldsExhibit[] {
  return mapExhibit(title, signed, claims, CLAIM_NAMES, (key, value) => {
    const time = TIME_CLAIMS.includes(key) ? asTime(value) : undefined;
    return time ? formatTime(time) : describe(value);
  });
}

function mapExhibit(
  title: string,
  signed: boolean,
  map: CborMap,
  names: Map<unknown, string>,
  describeEntry: (key: Cbor, value: Cbor) => string,
): FieldsExhibit[] {
  const fields = [...map].slice(0, MAX_FIELDS).map(([key, value]) => {
    const name = names.get(key);
    return { label: name ? `${name} (${toNotation(key)})` : toNotation(key), value: describeEntry(key, value) };
  });
  if (map.size > MAX_FIELDS) fields.push({ label: '…', value: `${count(map.size - MAX_FIELDS)} more` });
  return fields.length > 0 ? [{ kind: 'fields', title, signed, fields }] : [];
}

function describeHeader(label: Cbor, value: Cbor): string {
  const named = label === LABEL.alg ? ALGORITHMS.get(value)?.name : label === LABEL.payloadHash && HASHES.get(value);
  if (named) return `${named} (${toNotation(value)})`;
  const amount = asArray(value)?.length ?? 1;
  if (label === LABEL.x5chain || label === LABEL.x5bag) return count(amount, 'certificate');
  if (label === LABEL.receipts && Array.isArray(value)) return count(amount, 'receipt');
  if (label === LABEL.claims && value instanceof Map) return count(value.size, 'claim');
  if (label !== LABEL.kid || !(value instanceof Uint8Array)) return describe(value);
  const text = decodeUtf8(value);
  return text === undefined || /\p{Cc}/u.test(text) ? toHex(value) : text;
}

function describe(value: Cbor): string {
  return typeof value === 'string' ? value : toNotation(value);
}
