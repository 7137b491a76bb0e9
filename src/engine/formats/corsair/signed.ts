// The two envelopes in which Corsair signs, always with Ed25519: compact JWS and COSE_Sign1.
import { readSign1, toBeSigned } from '../../cose/message.ts';
import { verifyEd25519 } from '../../crypto/ed25519.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { fromBase64, toBase64Url, utf8 } from '../../encoding/bytes.ts';
import { type Json, type JsonObject, asString, isJsonObject, parseJson } from '../../encoding/json.ts';
import { decodeUtf8 } from '../../encoding/text.ts';
import { MalformedError } from '../../errors.ts';
import { type TokenKind, tokenKind } from './sniff.ts';

export interface Signed {
  message: Uint8Array;
  signature: Uint8Array;
}

export interface Jws extends Signed {
  header: JsonObject;
  claims: JsonObject;
}

const QUOTED = /^(["'])(.*)\1$/;
const COSE_ALGORITHM = 1;
const COSE_EDDSA = -8;

export function isSignedBy(key: PublicKey, { message, signature }: Signed): Promise<boolean> {
  return verifyEd25519(key.bytes, signature, message);
}

/**
 * Splits a text into tokens, each of which starts on a new line. `first` is the kind of the first token. White space is
 * removed, so a token that was wrapped over several lines is joined.
 */
export function tokensIn(text: string, first: TokenKind): { kind: TokenKind; token: string }[] {
  const [opening = '', ...lines] = text.trim().split(/[\r\n]+/);
  let current = { kind: first, token: opening };
  const tokens = [current];
  for (const line of lines) {
    const kind = tokenKind(line.trimStart());
    if (kind) {
      current = { kind, token: '' };
      tokens.push(current);
    }
    current.token += line;
  }
  return tokens.map(({ kind, token }) => ({ kind, token: token.replace(/\s+/g, '').replace(QUOTED, '$2') }));
}

/** RFC 7515, section 7.1. */
export function readJws(token: string): Jws {
  const [header = '', claims, signature, extra] = token.split('.');
  if (claims === undefined || signature === undefined || extra !== undefined) {
    throw new MalformedError('it does not have the three parts of a signed token');
  }
  const bytes = fromBase64(signature);
  // Require the canonical encoding. The last digit has unused bits, so one signature could otherwise be written in
  // several ways.
  if (!bytes || toBase64Url(bytes) !== signature) throw new MalformedError('its signature is cut off or not base64url');
  return {
    header: readObject(fromBase64(header), 'header'),
    claims: readObject(fromBase64(claims), 'content'),
    message: utf8(token.slice(0, -signature.length - 1)),
    signature: bytes,
  };
}

/** A COSE_Sign1 in base64, with its payload attached. */
export function readCose(base64: Json | undefined): Signed & { payload: Uint8Array } {
  const bytes = fromBase64(asString(base64) ?? '');
  if (!bytes?.length) throw new MalformedError('it has no signature in base64');
  const message = readSign1(bytes);
  const { payload, signature } = message;
  if (!payload) throw new MalformedError('its signature holds no content');
  if (message.protected.get(COSE_ALGORITHM) !== COSE_EDDSA) throw new MalformedError('its signature is not EdDSA');
  return { payload, signature, message: toBeSigned(message, payload) };
}

export function readJson(bytes: Uint8Array | undefined, what: string): Json {
  const text = bytes && decodeUtf8(bytes);
  if (text === undefined) throw new MalformedError(`its ${what} is not encoded text`);
  return parseJson(text);
}

export function readObject(bytes: Uint8Array | undefined, what: string): JsonObject {
  const json = readJson(bytes, what);
  if (!isJsonObject(json)) throw new MalformedError(`its ${what} is not a JSON object`);
  return json;
}
