// Whether a payload is the claims of a CWT (RFC 8392), whose dates then bind.
import { type Claims, payloadClaims } from '../../cose/claims.ts';
import { LABEL } from '../../cose/labels.ts';
import type { Message } from '../../cose/message.ts';
import { MAJOR } from '../../encoding/cbor-value.ts';
import { readCbor, sniffCbor } from '../../encoding/cbor.ts';
import { attempt, orUndefined } from '../../errors.ts';
import { type Content, mediaType } from './content.ts';

const CWT_TYPE = /^(?:application\/)?(?:[\w.-]+\+)?cwt\s*(?:;|$)/i;
/** Any CBOR map may have a small number under the key 4, and that is no expiry. */
const EARLIEST_DATE = new Date('2000-01-01');

/** By its tag, its content type or its `typ`. */
export function isToken({ isCwt, protected: header }: Message, { type }: Content): boolean {
  return isCwt || [type, mediaType(header.get(LABEL.type))].some((name) => CWT_TYPE.test(name ?? ''));
}

/** Throws a `MalformedError` where claims are promised, and cannot be read. */
export function tokenClaims(message: Message, content: Content, payload: Uint8Array): Claims | undefined {
  // The tag promises claims. A type may also stand for a whole token inside the payload.
  const isMap = (payload[0] ?? 0) >> 5 === MAJOR.map;
  if (message.isCwt || (isMap && isToken(message, content))) return payloadClaims(readCbor(payload));
  return isMap && [undefined, 'application/cbor'].includes(content.type) ? claimsByShape(payload) : undefined;
}

/** Most tokens do not say that they are one. */
function claimsByShape(payload: Uint8Array): Claims | undefined {
  const claims = orUndefined(attempt(() => payloadClaims(sniffCbor(payload))));
  return [claims?.expires, claims?.notBefore].some((time) => time && time >= EARLIEST_DATE) ? claims : undefined;
}
