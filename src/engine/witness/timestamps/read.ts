// RFC 3161 responses and tokens, and the CMS SignedData (RFC 5652) around a token.
import { sha1 } from '@noble/hashes/legacy.js';
import { hash } from '../../crypto/hash.ts';
import { type Scheme, ecdsa, rsaPkcs1 } from '../../crypto/signature.ts';
import { concat, equalBytes, latin1, toHex } from '../../encoding/bytes.ts';
import { type DerElement, TAG, contentOf, membersOf, readCount, readDerSequence, readOid } from '../../encoding/der.ts';
import { decodeText } from '../../encoding/text.ts';
import { parseTime } from '../../encoding/time.ts';
import { MalformedError } from '../../errors.ts';
import { enforceOnPart } from '../../limits.ts';
import type { HashName } from '../../platform.ts';
import { readHashName, readScheme, readSerial } from '../../trust/x509/signed.ts';

export interface Token {
  time: Date;
  /** Undefined for a hash that Sealcheck does not accept. */
  hash: HashName | undefined;
  imprint: Uint8Array;
  policy: string;
  serial: string;
  accuracySeconds: number | undefined;
  nonce: string | undefined;
  certificates: Uint8Array[];
  /** Whether the signed attributes name a certificate as the signer's. */
  isSignedBy: (certificate: Uint8Array) => boolean;
  /** Undefined for an algorithm that Sealcheck does not accept. */
  scheme: Scheme | undefined;
  /** Whether the signed attributes match the TSTInfo, which holds the time and imprint above. */
  isContentSigned: boolean;
  signed: Uint8Array;
  signature: Uint8Array;
}

/** An authority's answer that holds no token. */
export interface Refusal {
  refusal: string;
}

const OID = {
  signedData: '1.2.840.113549.1.7.2',
  tstInfo: '1.2.840.113549.1.9.16.1.4',
  contentType: '1.2.840.113549.1.9.3',
  messageDigest: '1.2.840.113549.1.9.4',
  essV1: '1.2.840.113549.1.9.16.2.12',
  essV2: '1.2.840.113549.1.9.16.2.47',
  rsa: '1.2.840.113549.1.1.1',
  ec: '1.2.840.10045.2.1',
};
const GRANTED_WITH_CHANGES = 1;

/** A response, or a bare token. Throws a `MalformedError`. */
export function readTimestamp(bytes: Uint8Array): Token | Refusal {
  const members = readDerSequence(bytes);
  if (members[0]?.tag !== TAG.sequence) return readToken(members);
  const [status, text] = membersOf(members[0]);
  const code = readCount(contentOf(status, TAG.integer));
  if (code <= GRANTED_WITH_CHANGES) return readToken(membersOf(members[1]));
  const words = text?.tag === TAG.sequence ? membersOf(text).map(({ content }) => decodeText(content)) : [];
  return { refusal: words.join(' ') || `status ${code}` };
}

export function matchesImprint({ hash: name, imprint }: Token, bytes: Uint8Array): boolean {
  return !!name && equalBytes(hash(name, bytes), imprint);
}

function readToken([type, wrapped]: DerElement[]): Token {
  const [, , encapsulated, ...rest] = membersOf(membersOf(wrapped, 0xa0)[0]);
  const [contentType, content] = membersOf(encapsulated);
  if (readOid(type) !== OID.signedData || readOid(contentType) !== OID.tstInfo)
    throw new MalformedError('it is not a timestamp token');
  const info = contentOf(membersOf(content, 0xa0)[0], TAG.octetString);
  const [signer, second] = membersOf(rest.at(-1), TAG.set);
  if (second) throw new MalformedError('it has more than one signer');
  const certificates = rest[0]?.tag === 0xa0 ? membersOf(rest[0], 0xa0).map(({ encoded }) => encoded) : [];
  enforceOnPart('certificates', certificates.length, 'A timestamp');
  return { ...readInfo(info), ...readSigner(signer, info), certificates };
}

function readInfo(
  info: Uint8Array,
): Pick<Token, 'time' | 'hash' | 'imprint' | 'policy' | 'serial' | 'accuracySeconds' | 'nonce'> {
  const [version, policy, imprint, serial, stated, ...optional] = readDerSequence(info);
  if (readCount(contentOf(version, TAG.integer)) !== 1) throw new MalformedError('its version is not 1');
  const [algorithm, digest] = membersOf(imprint);
  const digits = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d(?:\.\d+)?)Z$/;
  const text = latin1(contentOf(stated, TAG.generalizedTime));
  const time = digits.test(text) ? parseTime(text.replace(digits, '$1-$2-$3T$4:$5:$6Z')) : undefined;
  if (!time) throw new MalformedError('its time cannot be read');
  const [accuracy, nonce] = [TAG.sequence, TAG.integer].map((tag) => optional.find((member) => member.tag === tag));
  // Seconds, then milliseconds under [0] and microseconds under [1].
  const seconds = ({ tag, content }: DerElement): number =>
    readCount(content) / (tag === 0x80 ? 1e3 : tag === 0x81 ? 1e6 : 1);
  return {
    time,
    hash: readHashName(algorithm),
    imprint: contentOf(digest, TAG.octetString),
    policy: readOid(policy),
    serial: readSerial(contentOf(serial, TAG.integer)),
    accuracySeconds: accuracy && membersOf(accuracy).reduce((sum, part) => sum + seconds(part), 0),
    nonce: nonce && toHex(nonce.content),
  };
}

function readSigner(
  signer: DerElement | undefined,
  info: Uint8Array,
): Pick<Token, 'isSignedBy' | 'scheme' | 'isContentSigned' | 'signed' | 'signature'> {
  // Skip the signer's id, which is unsigned. Use the certificate hash in the signed attributes instead.
  const [, , digestAlgorithm, signed, algorithm, signature] = membersOf(signer);
  const listed = membersOf(signed, 0xa0).map((attribute) => membersOf(attribute));
  const attributes = new Map(listed.map(([type, values]) => [readOid(type), membersOf(values, TAG.set)[0]]));
  if (attributes.size < listed.length) throw new MalformedError('it has one signed attribute twice');
  const name = readHashName(digestAlgorithm);
  const digest = contentOf(attributes.get(OID.messageDigest), TAG.octetString);
  return {
    isSignedBy: readCertificateId(attributes),
    scheme: name && schemeOf(algorithm, name),
    isContentSigned:
      readOid(attributes.get(OID.contentType)) === OID.tstInfo && !!name && equalBytes(hash(name, info), digest),
    // They are signed as a SET, though stored under [0].
    signed: concat([Uint8Array.of(TAG.set), signed?.encoded.subarray(1) ?? new Uint8Array()]),
    signature: contentOf(signature, TAG.octetString),
  };
}

/**
 * Reads the signing certificate attribute (RFC 5035). SHA-1 is acceptable here, because it only selects a certificate
 * whose key and chain are then checked.
 */
function readCertificateId(attributes: ReadonlyMap<string, DerElement | undefined>): Token['isSignedBy'] {
  const attribute = attributes.get(OID.essV2) ?? attributes.get(OID.essV1);
  if (!attribute) throw new MalformedError('it does not name the certificate that signed it');
  const [first, second] = membersOf(membersOf(membersOf(attribute)[0])[0]);
  const namesHash = first?.tag === TAG.sequence;
  const digest = contentOf(namesHash ? second : first, TAG.octetString);
  const name = namesHash ? readHashName(first) : attributes.has(OID.essV2) ? 'SHA-256' : undefined;
  return (certificate) => equalBytes(name ? hash(name, certificate) : sha1(certificate), digest);
}

/** The signature algorithm may name only the key type, so the hash comes from the signer's digest algorithm. */
function schemeOf(algorithm: DerElement | undefined, name: HashName): Scheme | undefined {
  const [oid, scheme] = [readOid(membersOf(algorithm)[0]), readScheme(algorithm)];
  if (oid === OID.rsa || scheme?.family === 'RSASSA-PKCS1-v1_5') return rsaPkcs1(name);
  return oid === OID.ec || scheme?.family === 'ECDSA' ? ecdsa(name) : scheme;
}
