// A message laid open for the reader: headers and claims by name, the chain, the payload.
import { toBase64, toHex } from '../encoding/bytes.ts';
import { toNotation } from '../encoding/cbor-notation.ts';
import { type Cbor, type CborMap, asArray, asMap } from '../encoding/cbor-value.ts';
import { decodeUtf8 } from '../encoding/text.ts';
import { formatTime } from '../encoding/time.ts';
import { count } from '../encoding/wording.ts';
import { signedName } from '../formats/cose/file-names.ts';
import type { BytesExhibit, ChainExhibit, ChainLink, Field, FieldsExhibit } from '../report/exhibit.ts';
import { fieldsOf } from '../report/fields.ts';
import type { JudgedChain } from '../trust/chain.ts';
import { keyOf } from '../trust/trust.ts';
import { type Certificate, holdsKey, nameOf } from '../trust/x509/certificate.ts';
import { formatGeneralName, formatName } from '../trust/x509/name.ts';
import { ALGORITHMS, HASHES } from './algorithms.ts';
import { asTime } from './claims.ts';
import { CLAIM, CLAIM_NAMES, HEADER_NAMES, LABEL } from './labels.ts';
import type { Headers } from './message.ts';

/** Base64 of more would crowd a browser's memory. */
export const MOST_SAVED_BYTES = 128 * 1024 * 1024;
const MOST_FIELDS = 200;
const PREVIEW = { bytes: 16 * 1024, lines: 40 };
const TIME_CLAIMS: unknown[] = [CLAIM.expires, CLAIM.notBefore, CLAIM.issuedAt];
const CONTROL = /[^\P{Cc}\t\r\n]/u;

/** `of` ends each title, as in " of signature 2". `signed` says whether the signature is good. */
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
  const fields = [...map].slice(0, MOST_FIELDS).map(([key, value]) => {
    const name = names.get(key);
    return { label: name ? `${name} (${toNotation(key)})` : toNotation(key), value: describeEntry(key, value) };
  });
  if (map.size > MOST_FIELDS) fields.push({ label: '…', value: `${count(map.size - MOST_FIELDS)} more` });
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

/** Without `judged`, the chain is shown as the message gives it. */
export function chainExhibit(title: string, stated: Certificate[], judged: JudgedChain | undefined): ChainExhibit[] {
  const path = judged?.path ?? stated;
  const links = path.map((certificate, index) => ({
    name: nameOf(certificate),
    ...(judged ? linkStatus(certificate, index === path.length - 1, judged) : { status: 'unknown' as const }),
    fields: certificateFields(certificate),
  }));
  return links.length > 0 ? [{ kind: 'chain', title, links }] : [];
}

function linkStatus(
  certificate: Certificate,
  isTop: boolean,
  { problems, judgement }: JudgedChain,
): Pick<ChainLink, 'status' | 'remark'> {
  const own = problems.filter((problem) => problem.certificate === certificate);
  if (own.length > 0) {
    const status = own.every(({ kind }) => kind === 'unsupported') ? 'unknown' : 'fail';
    return { status, remark: own.map(({ clause }) => `It ${clause}.`).join(' ') };
  }
  if (judgement.standing === 'revoked' || judgement.standing === 'outside-period') {
    if (!holdsKey(certificate, keyOf(judgement.entry))) return { status: 'unknown' };
    const remark = judgement.standing === 'revoked' ? 'You have revoked it.' : 'You trust it only for another period.';
    return { status: 'fail', remark };
  }
  if (!isTop) return { status: 'pass' };
  if (judgement.standing === 'trusted') return { status: 'trusted', remark: 'You trust this certificate.' };
  return { status: 'unknown', remark: 'You have not chosen to trust it.' };
}

function certificateFields(certificate: Certificate): Field[] {
  return fieldsOf({
    Subject: formatName(certificate.subject),
    'Other names': certificate.altNames?.map(formatGeneralName).join(', '),
    'Issued by': formatName(certificate.issuer),
    'Valid from': certificate.notBefore,
    'Valid until': certificate.notAfter,
    Key: certificate.key?.type,
    Purposes: certificate.extendedKeyUsage?.join(', '),
    'Serial number': certificate.serial,
    'SHA-256 fingerprint': certificate.fingerprint,
  });
}

export function payloadExhibit(bytes: Uint8Array, signatureName: string, signed: boolean): BytesExhibit {
  const text = new TextDecoder().decode(bytes.subarray(0, PREVIEW.bytes), { stream: true });
  const isText = !text.includes('\ufffd') && !CONTROL.test(text);
  const name = signedName(signatureName) ?? '';
  const hasExtension = /^[^.].*\./.test(name);
  return {
    kind: 'bytes',
    title: 'Payload',
    signed,
    fileName: hasExtension ? name : `${name || 'payload'}.${isText ? 'txt' : 'bin'}`,
    size: bytes.length,
    base64: toBase64(bytes),
    ...(isText && { preview: text.split(/\r\n?|\n/, PREVIEW.lines) }),
  };
}
