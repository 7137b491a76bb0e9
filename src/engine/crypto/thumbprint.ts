import { toBase64Url } from '../encoding/bytes.ts';
import { readDerSequence } from '../encoding/der.ts';
import { sha256 } from './hash.ts';
import type { PublicKey } from './public-key.ts';

/** The required members of a key's JWK, in the order in which RFC 7638 hashes them. */
export function jwkOf({ type, bytes }: PublicKey): Record<string, string | undefined> {
  if (type === 'RSA') {
    // Strip the zero byte that DER adds to an integer whose top bit is set.
    const [n, e] = readDerSequence(bytes).map(({ content }) => toBase64Url(content.subarray(content[0] ? 0 : 1)));
    return { e, kty: 'RSA', n };
  }
  if (type.startsWith('P-')) {
    const middle = (bytes.length + 1) / 2;
    return { crv: type, kty: 'EC', x: toBase64Url(bytes.subarray(1, middle)), y: toBase64Url(bytes.subarray(middle)) };
  }
  const whole = toBase64Url(bytes);
  return type.startsWith('ML-DSA') ? { alg: type, kty: 'AKP', pub: whole } : { crv: type, kty: 'OKP', x: whole };
}

/** The SHA-256 JWK thumbprint of RFC 7638. */
export function thumbprintOf(key: PublicKey): Uint8Array {
  return sha256(JSON.stringify(jwkOf(key)));
}
