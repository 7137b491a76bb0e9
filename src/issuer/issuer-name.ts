import { sha256 } from '../engine/crypto/hash.ts';
import type { PublicKey } from '../engine/crypto/public-key.ts';
import { jwkOf } from '../engine/crypto/thumbprint.ts';
import { toBase64Url, toHex, utf8 } from '../engine/encoding/bytes.ts';
import type { Certificate } from '../engine/trust/x509/certificate.ts';
import { DID_X509 } from '../engine/trust/x509/did-x509.ts';
import { ATTRIBUTE_OIDS } from '../engine/trust/x509/name.ts';

/**
 * Returns a did:x509 that pins the chain's last certificate and describes the signer's. That method needs a CA above
 * the signer, so without one this returns a did:jwk, which contains the key itself.
 */
export function defaultIssuer(key: PublicKey, [leaf, ...authorities]: readonly Certificate[]): string {
  const root = authorities.at(-1);
  if (!leaf || !root) return `did:jwk:${toBase64Url(utf8(JSON.stringify(jwkOf(key))))}`;
  return `${DID_X509}0:sha256:${toBase64Url(sha256(root.der))}::${predicateFor(leaf)}`;
}

function predicateFor({ subject, altNames }: Certificate): string {
  const labels = new Map([...ATTRIBUTE_OIDS].map(([label, oid]) => [oid, label]));
  const pairs = subject.attributes.map(({ oid, value }) => `${labels.get(oid) ?? oid}:${percentEncoded(value)}`);
  const altName = altNames?.find((name) => 'text' in name);
  return pairs.length === 0 && altName
    ? `san:${altName.type}:${percentEncoded(altName.text)}`
    : `subject:${pairs.join(':')}`;
}

function percentEncoded(text: string): string {
  return text.replace(/[^\w.-]/gu, (character) => toHex(utf8(character)).toUpperCase().replace(/../g, '%$&'));
}
