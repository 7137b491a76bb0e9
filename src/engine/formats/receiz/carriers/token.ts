// Decodes a token: the text form in which a carrier holds its bundle, the seal's JSON object.
import { concat, fromBase64 } from '../../../encoding/bytes.ts';
import { type JsonObject, isJsonObject, parseJson } from '../../../encoding/json.ts';
import { count } from '../../../encoding/wording.ts';
import { MalformedError, asMalformed } from '../../../errors.ts';
import { chunksOf } from '../../../intake/source.ts';
import type { Platform } from '../../../platform.ts';

const MAX_INFLATED_BYTES = 65_536;

/** Text as Receiz reads it: a byte-order mark is dropped, and bytes that are not UTF-8 become U+FFFD. */
export function lenientText(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

export function parseBundle(bytes: Uint8Array): JsonObject {
  const bundle = parseJson(lenientText(bytes), 'last-wins');
  if (!isJsonObject(bundle)) throw new MalformedError('it is not a JSON object');
  return bundle;
}

/** A token is `c1:` followed by deflated JSON in base64url. In older files it is plain JSON in base64url. */
export async function decodeToken(token: string, platform: Platform): Promise<JsonObject> {
  const text = token.trim();
  const compressed = text.startsWith('c1:');
  const bytes = fromBase64(compressed ? (text.split(':', 2)[1] ?? '') : text);
  if (!bytes) throw new MalformedError('it is cut off or is not base64url');
  return parseBundle(compressed ? await inflate(bytes, MAX_INFLATED_BYTES, platform) : bytes);
}

/** Undoes any line wrapping or percent-encoding by an editor. Undefined if the token lacks a `c1:` or `j0:` prefix. */
export function cleanTextToken(text: string): string | undefined {
  return [text.trim(), text.replace(/\s+/g, '')]
    .flatMap((form) => [form, percentDecoded(form)])
    .find((form) => /^(?:c1|j0):/.test(form));
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Tries raw deflate, which is what Receiz writes, and then deflate with the zlib wrapper. */
export async function inflate(bytes: Uint8Array, most: number, platform: Platform): Promise<Uint8Array> {
  async function unpack(format: 'deflate-raw' | 'deflate'): Promise<Uint8Array> {
    const parts: Uint8Array[] = [];
    let size = 0;
    for await (const part of platform.inflate(format, chunksOf(bytes))) {
      if ((size += part.length) > most) throw new MalformedError(`it unpacks to more than ${count(most, 'byte')}`);
      parts.push(part);
    }
    return concat(parts);
  }
  const raw = await unpack('deflate-raw').catch(asMalformed);
  if (!(raw instanceof MalformedError)) return raw;
  const wrapped = await unpack('deflate').catch(asMalformed);
  if (wrapped instanceof MalformedError) throw raw;
  return wrapped;
}
