// Decides whether a payload holds CWT claims (RFC 8392). If it does, their dates are enforced.
import { type Claims, payloadClaims } from '../../cose/claims.ts';
import { LABEL } from '../../cose/labels.ts';
import type { Message } from '../../cose/message.ts';
import { MAJOR } from '../../encoding/cbor-value.ts';
import { readCbor, sniffCbor } from '../../encoding/cbor.ts';
import { attempt, orUndefined } from '../../errors.ts';
import { type Content, mediaType } from './content.ts';

const CWT_TYPE = /^(?:application\/)?(?:[\w.-]+\+)?cwt\s*(?:;|$)/i;
/** Earlier times do not identify a CWT: any CBOR map may have a small number under key 4, the key for expiry. */
const EARLIEST_DATE = new Date('2000-01-01');

/** Whether the message declares itself a CWT, by its tag, its content type or its `typ` header. */
export function isToken({ isCwt, protected: header }: Message, { type }: Content): boolean {
  return isCwt || [type, mediaType(header.get(LABEL.type))].some((name) => CWT_TYPE.test(name ?? ''));
}

/** The CWT claims in the payload, if any. Throws a `MalformedError` if claims are declared but cannot be read. */
export function tokenClaims(message: Message, content: Content, payload: Uint8Array): Claims | undefined {
  // With the CWT tag, the payload must be claims. With only a CWT media type, it may instead be a nested token.
  const isMap = (payload[0] ?? 0) >> 5 === MAJOR.map;
  if (message.isCwt || (isMap && isToken(message, content))) return payloadClaims(readCbor(payload));
  return isMap && [undefined, 'application/cbor'].includes(content.type) ? claimsByShape(payload) : undefined;
}

/** Recognises claims by a plausible expiry or not-before date, since most CWTs do not declare their type. */
function claimsByShape(payload: Uint8Array): Claims | undefined {
  const claims = orUndefined(attempt(() => payloadClaims(sniffCbor(payload))));
  return [claims?.expires, claims?.notBefore].some((time) => time && time >= EARLIEST_DATE) ? claims : undefined;
}
