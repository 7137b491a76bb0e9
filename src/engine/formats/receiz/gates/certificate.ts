// Reads the `signatureV4` member, including the certificate in which a root key vouches for the signing device.
import { verifyEd25519 } from '../../../crypto/ed25519.ts';
import type { PublicKey } from '../../../crypto/public-key.ts';
import { fromBase64, utf8 } from '../../../encoding/bytes.ts';
import { jcs } from '../../../encoding/jcs.ts';
import { type Json, asString } from '../../../encoding/json.ts';
import { hashOf, hexOf, membersOf, millisecondsOf } from '../values.ts';

export interface Certificate {
  id: string;
  /** Whether `id` is the hash of the other members, as it must be. */
  hasValidId: boolean;
  issuerKid: string;
  device: PublicKey;
  issuedAtMs: number;
  expiresAtMs: number;
  isSignedBy(root: PublicKey): Promise<boolean>;
}

export interface Signature {
  certificate: Certificate;
  bytes: Uint8Array;
  payloadHash: string;
  /** Not signed. */
  signedAtMs: number;
}

/** Values are normalised before they are hashed or verified. Undefined where the shape is wrong. */
export function readSignature(member: Json): Signature | undefined {
  const { version, alg, cert, sig, payloadHashSha256, signedAtMs: time } = membersOf(member);
  const certificate = readCertificate(cert);
  const [bytes, payloadHash, signedAtMs] = [base64Url(sig)?.bytes, hexOf(payloadHashSha256), millisecondsOf(time)];
  if (version !== 1 || alg !== 'Ed25519' || !certificate || !bytes || !payloadHash) return undefined;
  return signedAtMs === undefined || signedAtMs < 0 ? undefined : { certificate, bytes, payloadHash, signedAtMs };
}

function readCertificate(member: Json | undefined): Certificate | undefined {
  const cert = membersOf(member);
  const { version, certType, alg } = cert;
  if (version !== 1 || certType !== 'receiz.device.v1' || alg !== 'Ed25519') return undefined;
  const [id, issuerKid] = [hexOf(cert.certId, 32), asString(cert.issuerKid)?.trim() ?? ''];
  const [key, signature] = [cert.subjectPublicKeyRawB64u, cert.sig].map(base64Url);
  const [issuedAtMs = NaN, expiresAtMs = NaN] = [cert.issuedAtMs, cert.expiresAtMs].map(millisecondsOf);
  if (!id || !/^[\w.:-]{3,64}$/.test(issuerKid) || !key || !signature || !(expiresAtMs > issuedAtMs)) return undefined;

  const body = { version, certType, issuerKid, alg, subjectPublicKeyRawB64u: key.text, issuedAtMs, expiresAtMs };
  return {
    id,
    hasValidId: hashOf(body).startsWith(id),
    issuerKid,
    device: { type: 'Ed25519', bytes: key.bytes },
    issuedAtMs,
    expiresAtMs,
    isSignedBy: (root) => verifyEd25519(root.bytes, signature.bytes, utf8(jcs({ ...body, certId: id }))),
  };
}

function base64Url(member: Json | undefined): { text: string; bytes: Uint8Array } | undefined {
  const text = asString(member)?.trim() ?? '';
  const bytes = /^[\w-]+$/.test(text) ? fromBase64(text) : undefined;
  return bytes && { text, bytes };
}
