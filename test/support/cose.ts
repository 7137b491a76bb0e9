// COSE signatures for tests and samples, made by Node's own cryptography under keys that exist only in memory.
import { constants, createHash, sign } from 'node:crypto';
import { readSign1 } from '../../src/engine/cose/message.ts';
import { type Cbor, CborTag } from '../../src/engine/encoding/cbor-value.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { type KeyPair, type TestCertificate, newAuthority, newCertificate, newKeyPair } from './certificates.ts';

export type Header = [Cbor, Cbor][];

export interface TestSigner {
  /** The protected headers that name the algorithm and the key. */
  header: Header;
  sign(message: Uint8Array): Uint8Array;
  /** Ready for the `trust` option. */
  trust: { path: string; data: string }[];
}

export interface SignOptions {
  /** The last three sign the payload's SHA-256 digest. */
  form?: 'embedded' | 'detached' | 'envelope' | 'hash-v' | 'suffix';
  contentType?: string;
  issuer?: string;
  subject?: string;
  issuedAt?: string;
  notBefore?: string;
  expires?: string;
  /** Further headers. They replace those with the same label. */
  protected?: Header;
  unprotected?: Header;
  aad?: Uint8Array;
}

export const digestOf = (data: Uint8Array | string) => createHash('sha256').update(data).digest();
export const secondsOf = (time: string) => Date.parse(time) / 1000;

const HASH_BITS: Record<number, number> = {
  ...{ [-35]: 384, [-51]: 384, [-38]: 384, [-258]: 384 },
  ...{ [-36]: 512, [-52]: 512, [-39]: 512, [-259]: 512 },
};
const USUAL_ALGORITHMS: Record<string, number> = { ec: -7, rsa: -37, ed25519: -8, ed448: -8 };

/** A bare key, trusted as a JWK. With `kid: null` the signature does not name it. */
export function keySigner({
  keys = newKeyPair(),
  kid = 'key-1',
  alg,
}: { keys?: KeyPair; kid?: string | null; alg?: number } = {}) {
  const type = keys.privateKey.asymmetricKeyType!;
  const id = alg ?? USUAL_ALGORITHMS[type]!;
  const bits = HASH_BITS[id] ?? 256;
  const pss = id <= -37 && id >= -39 ? { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: bits / 8 } : {};
  const jwk = { ...keys.publicKey.export({ format: 'jwk' }), ...(kid !== null && { kid }) };
  const signer: TestSigner = {
    header: [[1, id], ...(kid === null ? [] : ([[4, Buffer.from(kid)]] as Header))],
    sign: (message) =>
      sign(type.startsWith('ed') ? null : `sha${bits}`, message, {
        key: keys.privateKey,
        dsaEncoding: 'ieee-p1363',
        ...pss,
      }),
    trust: [{ path: 'key.jwk', data: JSON.stringify(jwk) }],
  };
  return { ...signer, keys, jwk };
}

/** Signs as CoseSignTool does, with x5t and x5chain. Its `trust` is the root of its chain. */
export function chainSigner(leaf: TestCertificate, chain = leaf.chain): TestSigner {
  const signer = keySigner({ keys: leaf.keys, kid: null });
  const header: Header = [...signer.header, [34, [-16, digestOf(leaf.der)]], [33, chain.map(({ der }) => der)]];
  return { header, sign: signer.sign, trust: leaf.chain.at(-1)!.trust };
}

/** A signer under a new root, both valid from 2020 to 2099. */
export function certifiedSigner(rootName = 'Example Root', leafName = 'Example Releases') {
  const root = newAuthority(rootName);
  const leaf = newCertificate(leafName, root);
  return { ...chainSigner(leaf), root, leaf };
}

/** A tagged COSE_Sign1. */
export function sign1(signer: TestSigner, content: Uint8Array | string, options: SignOptions = {}) {
  const { header, payload, carried } = bodyOf(content, options);
  const signed = writeCbor(new Map([...signer.header, ...header]));
  const signature = signer.sign(writeCbor(['Signature1', signed, options.aad ?? new Uint8Array(), payload]));
  return writeCbor(new CborTag(18, [signed, new Map(options.unprotected), carried, signature]));
}

/** A tagged COSE_Sign. */
export function signByAll(signers: TestSigner[], content: Uint8Array | string, options: SignOptions = {}) {
  const { header, payload, carried } = bodyOf(content, options);
  const body = header.length > 0 ? writeCbor(new Map(header)) : new Uint8Array();
  const signatures = signers.map((signer) => {
    const own = writeCbor(new Map(signer.header));
    return [own, new Map(), signer.sign(writeCbor(['Signature', body, own, options.aad ?? new Uint8Array(), payload]))];
  });
  return writeCbor(new CborTag(98, [body, new Map(options.unprotected), carried, signatures]));
}

function bodyOf(content: Uint8Array | string, options: SignOptions) {
  const { form = 'embedded', contentType } = options;
  const type = contentType ?? 'application/octet-stream';
  const typed: Header = contentType ? [[3, contentType]] : [];
  const digest = digestOf(content);
  const forms: Record<typeof form, [Header, Uint8Array]> = {
    embedded: [typed, Buffer.from(content)],
    detached: [typed, Buffer.from(content)],
    envelope: [
      [
        [258, -16],
        [259, type],
      ],
      digest,
    ],
    'hash-v': [[[3, `${type}+cose-hash-v`]], writeCbor([-16, digest])],
    suffix: [[[3, `${type}+hash-sha256`]], digest],
  };
  const [header, payload] = forms[form];
  const times = [options.expires, options.notBefore, options.issuedAt].map((time) => time && secondsOf(time));
  const claims = [options.issuer, options.subject, undefined, ...times].flatMap((value, index): Header =>
    value === undefined ? [] : [[index + 1, value]],
  );
  if (claims.length > 0) header.push([15, new Map(claims)]);
  return { header: [...header, ...(options.protected ?? [])], payload, carried: form === 'detached' ? null : payload };
}

/**
 * A COSE_Sign1 with what anyone can change without a key: its payload taken out, or its unprotected headers added to.
 */
export function repacked(message: Uint8Array, changes: { detach?: boolean; unprotected?: Header }) {
  const { protectedBytes, unprotected, payload, signature } = readSign1(message);
  const headers = new Map([...unprotected, ...(changes.unprotected ?? [])]);
  return writeCbor(new CborTag(18, [protectedBytes, headers, changes.detach ? null : payload, signature]));
}

/** A copy with the lowest bit of one byte turned. A negative place counts from the end. */
export function flipped(bytes: Uint8Array, place: number) {
  return bytes.map((byte, index) => (index === (place + bytes.length) % bytes.length ? byte ^ 1 : byte));
}
