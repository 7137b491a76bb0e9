// Detects a private key that would be leaked: among a run's files, or in an error message.
import { mapConcurrently } from '../../engine/collections.ts';
import { fromBase64 } from '../../engine/encoding/bytes.ts';
import { type Json, parseJson } from '../../engine/encoding/json.ts';
import { decodeText } from '../../engine/encoding/text.ts';
import { quoteAll, singularOrPlural } from '../../engine/encoding/wording.ts';
import { type ByteSource, collect } from '../../engine/intake/source.ts';
import { holdsPrivateJwk, isPrivateKeyDer, isPrivateKeyText } from '../../engine/trust/private-keys.ts';
import { SealingError } from './errors.ts';

const SEARCH_BYTES = 64 * 1024;
/** Tells a key from a script or a manual that only mentions a key's first line. */
const KEY_MATERIAL = /[A-Za-z0-9+/]{40}/;

export async function refusePrivateKeys(files: readonly ByteSource[]): Promise<void> {
  const found = await mapConcurrently(files, async (file) =>
    holdsPrivateKey(await collect(file.stream(0, Math.min(file.size, SEARCH_BYTES)))),
  );
  const paths = files.filter((_, index) => found[index]).map(({ path }) => path);
  if (paths.length === 0) return;
  throw new SealingError(
    'private-key',
    `${quoteAll(paths)} ${singularOrPlural(paths.length, 'holds', 'hold')} a private key, which would be handed over with the evidence. ` +
      'Keep private keys apart from what you seal or sign.',
  );
}

/**
 * Whether the bytes hold a private key as PEM, DER or a JWK, or any of those in base64. This includes every form that
 * sealing accepts.
 */
export function holdsPrivateKey(bytes: Uint8Array): boolean {
  if (isPrivateKeyDer(bytes)) return true;
  const text = decodeText(bytes, true);
  if (isPrivateKeyText(text) && KEY_MATERIAL.test(text)) return true;
  if (text.includes('"kty"')) return holdsPrivateJwk(parseLeniently(text));
  const decoded = unwrapBase64(text);
  return decoded !== undefined && holdsPrivateKey(decoded);
}

/** The bytes of a text that is nothing but base64, on any number of lines. */
export function unwrapBase64(text: string): Uint8Array | undefined {
  // Most files fail here within a few characters, and are never copied.
  if (/[^\s\w+/=-]/.test(text)) return undefined;
  const bytes = fromBase64(text.replace(/\s+/g, ''));
  return bytes?.length ? bytes : undefined;
}

/** Returns undefined on any error, since the user's data need not be JSON or be within the limits for evidence. */
function parseLeniently(text: string): Json | undefined {
  try {
    return parseJson(text, 'last-wins');
  } catch {
    return undefined;
  }
}
