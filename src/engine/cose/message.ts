// The structure of a signed COSE message (RFC 9052, section 4), and the bytes that its signatures cover.
import { utf8 } from '../encoding/bytes.ts';
import { type Cbor, type CborMap, CborTag, asArray, asBytes, asMap } from '../encoding/cbor-value.ts';
import { writeCbor } from '../encoding/cbor-write.ts';
import { readCbor } from '../encoding/cbor.ts';
import { MalformedError } from '../errors.ts';
import { enforceOnPart } from '../limits.ts';
import { LABEL } from './labels.ts';

export const COSE_TAG = { sign1: 18, sign: 98, cwt: 61 } as const;

export interface Headers {
  /** The protected header exactly as received. It is never re-encoded. */
  protectedBytes: Uint8Array;
  protected: CborMap;
  unprotected: CborMap;
}

export interface Signature extends Headers {
  signature: Uint8Array;
}

interface Body extends Headers {
  /** Null where it is detached. */
  payload: Uint8Array | null;
  /** Whether the message has the CWT tag, which means that its payload is a map of claims. */
  isCwt: boolean;
}

export interface Sign1 extends Body, Signature {
  kind: 'COSE_Sign1';
}

interface Sign extends Body {
  kind: 'COSE_Sign';
  signatures: Signature[];
}

export type Message = Sign1 | Sign;

const NOTHING = new Uint8Array();

/** A COSE_Sign1, tagged or not. Throws a `MalformedError`. */
export function readSign1(bytes: Uint8Array): Sign1 {
  const message = messageFrom(readCbor(bytes));
  if (message.kind !== 'COSE_Sign1') throw new MalformedError('it is a COSE_Sign where a COSE_Sign1 is expected');
  return message;
}

/** A COSE_Sign1 or COSE_Sign, tagged or not. Throws a `MalformedError`. */
export function messageFrom(item: Cbor): Message {
  const inner = withoutCwtTag(item);
  const tag = inner instanceof CborTag ? inner.tag : undefined;
  if (tag !== undefined && tag !== COSE_TAG.sign1 && tag !== COSE_TAG.sign) {
    throw new MalformedError(`its CBOR tag, ${tag}, is not that of a COSE signature`);
  }
  const parts = asArray(inner instanceof CborTag ? inner.content : inner);
  if (parts?.length !== 4) throw new MalformedError('it does not have the four parts of a COSE signature');
  const [, , payload, last] = parts;
  if (payload !== null && !(payload instanceof Uint8Array)) throw new MalformedError('its payload is not bytes');
  const body = { ...headersFrom(parts), payload, isCwt: inner !== item };

  if (last instanceof Uint8Array && tag !== COSE_TAG.sign) return { kind: 'COSE_Sign1', ...body, signature: last };
  if (!Array.isArray(last) || tag === COSE_TAG.sign1) throw new MalformedError('its signature has the wrong form');
  if (last.length === 0) throw new MalformedError('its list of signatures is empty');
  enforceOnPart('signers', last.length, 'A COSE message');
  return { kind: 'COSE_Sign', ...body, signatures: last.map(signatureFrom) };
}

export function withoutCwtTag(item: Cbor): Cbor {
  return item instanceof CborTag && item.tag === COSE_TAG.cwt ? item.content : item;
}

function signatureFrom(item: Cbor): Signature {
  const parts = asArray(item) ?? [];
  const signature = asBytes(parts[2]);
  if (parts.length !== 3 || !signature) throw new MalformedError('one of its signatures has the wrong form');
  return { ...headersFrom(parts), signature };
}

function headersFrom([first, second]: Cbor[]): Headers {
  const protectedBytes = asBytes(first);
  const signed =
    protectedBytes && (protectedBytes.length > 0 ? asMap(readCbor(protectedBytes)) : new Map<Cbor, Cbor>());
  const unprotected = asMap(second);
  if (!protectedBytes || !signed) throw new MalformedError('its protected header is not a map inside a byte string');
  if (!unprotected) throw new MalformedError('its unprotected header is not a map');
  for (const label of [...signed.keys(), ...unprotected.keys()]) {
    if (typeof label === 'object' || typeof label === 'boolean') {
      throw new MalformedError('one of its header labels is neither an integer nor text');
    }
  }
  return { protectedBytes, protected: signed, unprotected };
}

/** A header's value, whether protected or unprotected. The protected value wins. */
export function headerOf(headers: Headers, label: number | string): Cbor | undefined {
  return (headers.protected.has(label) ? headers.protected : headers.unprotected).get(label);
}

export function signaturesOf(message: Message): Signature[] {
  return message.kind === 'COSE_Sign1' ? [message] : message.signatures;
}

/** The Sig_structure (RFC 9052, 4.4). For a COSE_Sign, `signer` is the one of its signatures to be checked. */
export function toBeSigned(
  message: Message,
  payload: Uint8Array,
  aad: Uint8Array = NOTHING,
  signer: Headers = message,
): Uint8Array {
  return writeCbor(
    message.kind === 'COSE_Sign1'
      ? ['Signature1', signedHeader(message), aad, payload]
      : ['Signature', signedHeader(message), signedHeader(signer), aad, payload],
  );
}

/** An empty map is signed as an empty string (RFC 9052, section 3). */
function signedHeader({ protectedBytes }: Headers): Uint8Array {
  return protectedBytes.length === 1 && protectedBytes[0] === 0xa0 ? NOTHING : protectedBytes;
}

/** The key identifier as bytes. It should be a byte string, but some signers write text. */
export function kidOf(headers: Headers): Uint8Array | undefined {
  const kid = headerOf(headers, LABEL.kid);
  return typeof kid === 'string' ? utf8(kid) : asBytes(kid);
}
