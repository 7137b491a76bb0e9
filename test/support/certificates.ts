// X.509 certificates and revocation lists for tests and samples, under keys that exist only in memory.
import { type KeyObject, constants, createHash, generateKeyPairSync, randomBytes, sign } from 'node:crypto';
import { TAG, writeDer, writeOid } from '../../src/engine/encoding/der.ts';
import { writePem } from '../../src/engine/encoding/pem.ts';

export type KeyKind = 'P-256' | 'P-384' | 'P-521' | 'RSA' | 'RSA-1024' | 'Ed25519' | 'Ed448';
export type KeyPair = { publicKey: KeyObject; privateKey: KeyObject };

export function newKeyPair(kind: KeyKind = 'P-256'): KeyPair {
  if (kind === 'Ed25519') return generateKeyPairSync('ed25519');
  if (kind === 'Ed448') return generateKeyPairSync('ed448');
  if (kind.startsWith('RSA')) return generateKeyPairSync('rsa', { modulusLength: kind === 'RSA' ? 2048 : 1024 });
  return generateKeyPairSync('ec', { namedCurve: kind });
}

/** A common name, or attributes in order. */
export type Subject = string | Partial<Record<keyof typeof ATTRIBUTES, string>>;
/** `ip` is in hex, and in a constraint is followed by its mask. */
export type AltName = { dns: string } | { email: string } | { uri: string } | { ip: string } | { directory: Subject };

export interface CertificateOptions {
  keys?: KeyPair;
  /** The content of its DER integer. */
  serial?: Uint8Array;
  notBefore?: string;
  notAfter?: string;
  /** `null` leaves the extension out. */
  ca?: boolean | null;
  pathLength?: number;
  keyUsage?: (keyof typeof USAGES)[] | null;
  purposes?: string[];
  altNames?: AltName[];
  permitted?: AltName[];
  excluded?: AltName[];
  policies?: string[];
  policyMappings?: [string, string][];
  requireExplicitPolicy?: number;
  inhibitPolicyMapping?: number;
  inhibitAnyPolicy?: number;
  unknownExtension?: 'critical' | 'plain';
  /** Further extensions: identifier, whether critical, and value. */
  extensions?: [string, boolean, Uint8Array][];
  /** How the issuer signs it. `pss` and `sha1` need an RSA issuer. */
  signature?: 'pss' | 'sha1' | 'damaged';
}

export interface TestCertificate {
  subject: Subject;
  serial: Uint8Array;
  keys: KeyPair;
  der: Uint8Array;
  pem: string;
  /** This certificate and those above it. */
  chain: TestCertificate[];
  /** Ready for the `trust` option. */
  trust: { path: string; data: string }[];
}

const ATTRIBUTES = { C: '2.5.4.6', O: '2.5.4.10', OU: '2.5.4.11', CN: '2.5.4.3' };
const USAGES = {
  digitalSignature: 0x80,
  nonRepudiation: 0x40,
  keyEncipherment: 0x20,
  keyAgreement: 0x08,
  keyCertSign: 0x04,
  cRLSign: 0x02,
};

const sequence = (...parts: Uint8Array[]) => writeDer(TAG.sequence, ...parts);
const bits = (bytes: Uint8Array) => writeDer(TAG.bitString, Uint8Array.of(0), bytes);
const small = (tag: number, value?: number) => (value === undefined ? [] : [writeDer(tag, Uint8Array.of(value))]);
const TRUE = writeDer(TAG.boolean, Uint8Array.of(0xff));
const spkiOf = ({ publicKey }: KeyPair) => publicKey.export({ format: 'der', type: 'spki' });
const keyIdOf = (keys: KeyPair) => createHash('sha256').update(spkiOf(keys)).digest().subarray(0, 20);

/** A certificate authority: a root unless it has an issuer. */
export function newAuthority(subject: Subject, issuer?: TestCertificate, options: CertificateOptions = {}) {
  return newCertificate(subject, issuer, { ca: true, keyUsage: ['keyCertSign', 'cRLSign'], ...options });
}

/** A signer's certificate, valid from 2020 to 2099 unless told otherwise. Self-signed where it has no issuer. */
export function newCertificate(subject: Subject, issuer?: TestCertificate, options: CertificateOptions = {}) {
  const { keys = newKeyPair(), notBefore = '2020-01-01', notAfter = '2099-12-31' } = options;
  const signer = issuer ?? { subject, keys };
  const { serial = Buffer.concat([Uint8Array.of(1), randomBytes(11)]) } = options;
  const der = signed(signer.keys, options.signature, (algorithm) => [
    writeDer(0xa0, ...small(TAG.integer, 2)),
    writeDer(TAG.integer, serial),
    algorithm,
    nameOf(signer.subject),
    sequence(timeOf(notBefore), timeOf(notAfter)),
    nameOf(subject),
    spkiOf(keys),
    writeDer(0xa3, sequence(...extensionsOf(options, keys, signer.keys))),
  ]);
  const pem = writePem('CERTIFICATE', der);
  const trust = [{ path: 'certificate.pem', data: pem }];
  const certificate: TestCertificate = { subject, serial, keys, der, pem, chain: [], trust };
  certificate.chain = [certificate, ...(issuer?.chain ?? [])];
  return certificate;
}

export interface CrlOptions {
  thisUpdate?: string;
  nextUpdate?: string;
  /** For each entry. */
  reason?: keyof typeof REASONS;
  unknownEntryExtension?: boolean;
  isDelta?: boolean;
}

const REASONS = { keyCompromise: 1, certificateHold: 6, removeFromCRL: 8 };

export function newCrl(issuer: TestCertificate, revoked: { serial: Uint8Array }[], options: CrlOptions = {}) {
  const { thisUpdate = '2025-01-02', nextUpdate = '2099-12-31', reason, unknownEntryExtension, isDelta } = options;
  const extension = (oid: string, value: Uint8Array, ...critical: Uint8Array[]) =>
    sequence(writeOid(oid), ...critical, writeDer(TAG.octetString, value));
  const extensions = [
    ...(reason ? [extension('2.5.29.21', writeDer(0x0a, Uint8Array.of(REASONS[reason])))] : []),
    ...(unknownEntryExtension ? [extension('2.999.1', writeDer(TAG.null), TRUE)] : []),
  ];
  const entries = revoked.map(({ serial }) =>
    sequence(
      writeDer(TAG.integer, serial),
      timeOf('2025-01-01'),
      ...(extensions.length > 0 ? [sequence(...extensions)] : []),
    ),
  );
  const der = signed(issuer.keys, undefined, (algorithm) => [
    ...small(TAG.integer, 1),
    algorithm,
    nameOf(issuer.subject),
    timeOf(thisUpdate),
    timeOf(nextUpdate),
    ...(entries.length > 0 ? [sequence(...entries)] : []),
    ...(isDelta
      ? [writeDer(0xa0, sequence(extension('2.5.29.27', writeDer(TAG.integer, Uint8Array.of(1)), TRUE)))]
      : []),
  ]);
  return { der, pem: writePem('X509 CRL', der), trust: [{ path: 'revoked.crl', data: der }] };
}

/** A did:x509 that pins `authority`. */
export function didOf(authority: TestCertificate, ...predicates: string[]) {
  return [`did:x509:0:sha256:${createHash('sha256').update(authority.der).digest('base64url')}`, ...predicates].join(
    '::',
  );
}

function signed(keys: KeyPair, how: CertificateOptions['signature'], members: (algorithm: Uint8Array) => Uint8Array[]) {
  const type = keys.privateKey.asymmetricKeyType;
  const sha256 = sequence(writeOid('2.16.840.1.101.3.4.2.1'));
  const mask = sequence(writeOid('1.2.840.113549.1.1.8'), sha256);
  const pss = sequence(writeDer(0xa0, sha256), writeDer(0xa1, mask), writeDer(0xa2, ...small(TAG.integer, 32)));
  const rsa =
    how === 'pss'
      ? sequence(writeOid('1.2.840.113549.1.1.10'), pss)
      : sequence(writeOid(`1.2.840.113549.1.1.${how === 'sha1' ? 5 : 11}`), writeDer(TAG.null));
  const other = type === 'ec' ? '1.2.840.10045.4.3.2' : type === 'ed25519' ? '1.3.101.112' : '1.3.101.113';
  const algorithm = type === 'rsa' ? rsa : sequence(writeOid(other));

  const body = sequence(...members(algorithm));
  const hash = type?.startsWith('ed') ? null : how === 'sha1' ? 'sha1' : 'sha256';
  const padding = how === 'pss' ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: 32 } : {};
  const signature = sign(hash, how === 'damaged' ? body.subarray(1) : body, { key: keys.privateKey, ...padding });
  return sequence(body, algorithm, bits(signature));
}

function extensionsOf(options: CertificateOptions, keys: KeyPair, issuerKeys: KeyPair) {
  const { ca = false, keyUsage = ['digitalSignature'], permitted, excluded, unknownExtension } = options;
  const subtrees = (tag: number, names?: AltName[]) =>
    names ? [writeDer(tag, ...names.map((name) => sequence(generalName(name))))] : [];
  const policyLimits = [...small(0x80, options.requireExplicitPolicy), ...small(0x81, options.inhibitPolicyMapping)];
  const list = <T>(items: T[] | undefined, write: (item: T) => Uint8Array) => items && sequence(...items.map(write));
  const extensions: [string, boolean, Uint8Array | undefined | null | false][] = [
    ['2.5.29.14', false, writeDer(TAG.octetString, keyIdOf(keys))],
    ['2.5.29.35', false, sequence(writeDer(0x80, keyIdOf(issuerKeys)))],
    ['2.5.29.19', true, ca !== null && sequence(...(ca ? [TRUE] : []), ...small(TAG.integer, options.pathLength))],
    ['2.5.29.15', true, keyUsage && bits(Uint8Array.of(keyUsage.reduce((sum, usage) => sum | USAGES[usage], 0)))],
    ['2.5.29.37', false, list(options.purposes, writeOid)],
    ['2.5.29.17', false, list(options.altNames, generalName)],
    ['2.5.29.30', true, (permitted ?? excluded) && sequence(...subtrees(0xa0, permitted), ...subtrees(0xa1, excluded))],
    ['2.5.29.32', false, list(options.policies, (oid) => sequence(writeOid(oid)))],
    ['2.5.29.33', true, list(options.policyMappings, (pair) => sequence(...pair.map(writeOid)))],
    ['2.5.29.36', true, policyLimits.length > 0 && sequence(...policyLimits)],
    ['2.5.29.54', true, small(TAG.integer, options.inhibitAnyPolicy)[0]],
    ['2.999.1', unknownExtension === 'critical', unknownExtension && writeDer(TAG.null)],
    ...(options.extensions ?? []),
  ];
  return extensions.flatMap(([oid, critical, value]) =>
    value ? [sequence(writeOid(oid), ...(critical ? [TRUE] : []), writeDer(TAG.octetString, value))] : [],
  );
}

function nameOf(subject: Subject): Uint8Array {
  const attributes = Object.entries(typeof subject === 'string' ? { CN: subject } : subject);
  return sequence(
    ...attributes.map(([label, value]) =>
      writeDer(TAG.set, sequence(writeOid(ATTRIBUTES[label as 'CN']), writeDer(0x0c, Buffer.from(value)))),
    ),
  );
}

function generalName(name: AltName) {
  if ('directory' in name) return writeDer(0xa4, nameOf(name.directory));
  if ('ip' in name) return writeDer(0x87, Buffer.from(name.ip, 'hex'));
  if ('dns' in name) return writeDer(0x82, Buffer.from(name.dns));
  return 'email' in name ? writeDer(0x81, Buffer.from(name.email)) : writeDer(0x86, Buffer.from(name.uri));
}

function timeOf(text: string) {
  const digits = `${new Date(text).toISOString().replace(/\D/g, '').slice(0, 14)}Z`;
  return digits < '2050'
    ? writeDer(TAG.utcTime, Buffer.from(digits.slice(2)))
    : writeDer(TAG.generalizedTime, Buffer.from(digits));
}
