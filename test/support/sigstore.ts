// A private Sigstore instance, and bundles from it. Its keys exist only in memory.
import { readDerSequence, writeDer } from '../../src/engine/encoding/der.ts';
import { writePem } from '../../src/engine/encoding/pem.ts';
import {
  type CertificateOptions,
  type KeyPair,
  type TestCertificate,
  newAuthority,
  newCertificate,
  newKeyPair,
} from './certificates.ts';
import { fillerEntries, inclusionPath, treeRoot } from './merkle.ts';
import { digest, newTsa, octets, signWith } from './timestamps.ts';

export const ISSUER = 'https://login.example';
export const REPOSITORY = 'https://code.example/lab/widget';
export const WORKFLOW = `${REPOSITORY}/.ci/release.yml@refs/tags/v1.4.0`;
export const COMMIT = '4f2c9a1be07d35c8a6b1f0e92d7c4a58b3e61d90';
const SIGNED_AT = '2026-03-01T12:00:00Z';
const PROVENANCE = 'https://slsa.dev/provenance/v1';
const IN_TOTO = 'application/vnd.in-toto+json';

type Data = Uint8Array | string;

export interface BundleOptions {
  time?: string | Date;
  repository?: string;
  /** A managed key, in place of a certificate. */
  managed?: KeyPair;
  certificate?: CertificateOptions;
  sct?: 'absent' | 'forged';
  /** Rekor v2 gives no time, so its bundles get a timestamp. */
  log?: 'v1' | 'v2';
  predicateType?: string;
}

export const base64 = (data: Data) => Buffer.from(data).toString('base64');
const spkiOf = ({ publicKey }: KeyPair) => publicKey.export({ format: 'der', type: 'spki' });
const sized = (bytes: Uint8Array) => Buffer.concat([Uint8Array.of(bytes.length >> 8, bytes.length), bytes]);
const fulcio = (number: number, text: string): [string, boolean, Uint8Array] => [
  `1.3.6.1.4.1.57264.1.${number}`,
  false,
  writeDer(0x0c, Buffer.from(text)),
];

export function identityFile(identity: object = { issuer: ISSUER, repository: REPOSITORY }) {
  return {
    path: 'identity.json',
    data: JSON.stringify({ format: 'sealcheck-identity', version: 1, identities: [identity] }),
  };
}

export function newInstance() {
  const top = newAuthority('Example Sigstore');
  const authority = newAuthority('Example Sigstore Intermediate', top);
  const tsa = newTsa();
  const logs = { v1: newKeyPair(), v2: newKeyPair('Ed25519'), ct: newKeyPair() };
  const idOf = (log: keyof typeof logs) => digest(spkiOf(logs[log]));

  /** `ends` closes the windows of some services. */
  function rootFile(ends: Partial<Record<keyof typeof logs | 'authority' | 'tsa', string>> = {}) {
    const validFor = (name: keyof typeof ends) => ({ start: '2020-01-01T00:00:00Z', end: ends[name] });
    const listedLog = (name: keyof typeof logs) => ({
      baseUrl: `https://${name}.log.example`,
      logId: { keyId: base64(idOf(name)) },
      publicKey: {
        rawBytes: base64(spkiOf(logs[name])),
        keyDetails: name === 'v2' ? 'PKIX_ED25519' : 'PKIX_ECDSA_P256_SHA_256',
        validFor: validFor(name),
      },
    });
    const listed = (name: 'authority' | 'tsa', { chain }: TestCertificate) => [
      {
        uri: `https://${name}.example`,
        validFor: validFor(name),
        certChain: { certificates: chain.map(({ der }) => ({ rawBytes: base64(der) })) },
      },
    ];
    const root = {
      mediaType: 'application/vnd.dev.sigstore.trustedroot+json;version=0.1',
      certificateAuthorities: listed('authority', authority),
      timestampAuthorities: listed('tsa', tsa.certificate),
      tlogs: [listedLog('v1'), listedLog('v2')],
      ctlogs: [listedLog('ct')],
    };
    return { path: 'trusted_root.json', data: JSON.stringify(root) };
  }

  function certify(time: Date, { repository = REPOSITORY, sct, certificate }: BundleOptions) {
    const workflow = WORKFLOW.replace(REPOSITORY, repository);
    const extensions = [
      fulcio(8, ISSUER),
      fulcio(9, workflow),
      fulcio(12, repository),
      fulcio(13, COMMIT),
      fulcio(14, 'refs/tags/v1.4.0'),
    ];
    const [notBefore, notAfter] = [-60_000, 540_000].map((shift) => new Date(+time + shift).toISOString());
    const options = {
      notBefore,
      notAfter,
      purposes: ['1.3.6.1.5.5.7.3.3'],
      altNames: [{ uri: workflow }],
      extensions,
      ...certificate,
    };
    const early = newCertificate({}, authority, options);
    if (sct === 'absent') return early;
    const body = readDerSequence(early.der)[0]!.encoded;
    const milliseconds = Buffer.alloc(8);
    milliseconds.writeBigUInt64BE(BigInt(+time));
    const signed = Buffer.concat([
      Buffer.alloc(2),
      milliseconds,
      Uint8Array.of(0, 1),
      digest(spkiOf(authority.keys)),
      Buffer.alloc(1),
      sized(body),
      Buffer.alloc(2),
    ]);
    const signature = signWith(sct === 'forged' ? newKeyPair() : logs.ct, signed);
    const promise = Buffer.concat([
      Buffer.alloc(1),
      idOf('ct'),
      milliseconds,
      Uint8Array.of(0, 0, 4, 3),
      sized(signature),
    ]);
    const list: (typeof extensions)[0] = ['1.3.6.1.4.1.11129.2.4.2', false, octets(sized(sized(promise)))];
    return newCertificate({}, authority, {
      ...options,
      keys: early.keys,
      serial: early.serial,
      extensions: [...extensions, list],
    });
  }

  function entryFor(record: { kind: string; apiVersion: string; spec: object }, log: 'v1' | 'v2', time: Date) {
    const body = Buffer.from(JSON.stringify(record));
    const [index, entries] = [21, fillerEntries(44).with(21, body)];
    const [root, origin, integratedTime] = [treeRoot(entries), `${log}.log.example`, Math.floor(+time / 1000)];
    const note = `${origin}\n${entries.length}\n${base64(root)}\n`;
    const envelope = `${note}\n— ${origin} ${base64(Buffer.concat([idOf(log).subarray(0, 4), signWith(logs[log], note)]))}\n`;
    const promised = JSON.stringify({
      body: base64(body),
      integratedTime,
      logID: idOf(log).toString('hex'),
      logIndex: index,
    });
    return {
      logIndex: String(index),
      logId: { keyId: base64(idOf(log)) },
      kindVersion: { kind: record.kind, version: record.apiVersion },
      ...(log === 'v1' && {
        integratedTime: String(integratedTime),
        inclusionPromise: { signedEntryTimestamp: base64(signWith(logs.v1, promised)) },
      }),
      inclusionProof: {
        logIndex: String(index),
        treeSize: String(entries.length),
        rootHash: base64(root),
        hashes: inclusionPath(entries, index).map(base64),
        checkpoint: { envelope },
      },
      canonicalizedBody: base64(body),
    };
  }

  /** `payload` is set for an envelope, and `signed` is then its pre-authentication encoding. */
  function bundleOver(signed: Data, payload: string | undefined, options: BundleOptions) {
    const { log = 'v1', managed } = options;
    const time = new Date(options.time ?? SIGNED_AT);
    const leaf = managed ? undefined : certify(time, options);
    const keys = managed ?? leaf!.keys;
    const bytes = signWith(keys, signed);
    const [sig, rawBytes] = [base64(bytes), base64(leaf?.der ?? spkiOf(keys))];
    const pem = base64(leaf?.pem ?? writePem('PUBLIC KEY', spkiOf(keys)));
    const hash = { algorithm: 'sha256', value: digest(payload ?? signed).toString('hex') };
    const messageDigest = { algorithm: 'SHA2_256', digest: base64(digest(signed)) };
    const verifier = leaf ? { x509Certificate: { rawBytes } } : { publicKey: { rawBytes } };
    const record =
      log === 'v2'
        ? {
            kind: 'hashedrekord',
            apiVersion: '0.0.2',
            spec: { hashedRekordV002: { data: messageDigest, signature: { content: sig, verifier } } },
          }
        : payload
          ? {
              kind: 'dsse',
              apiVersion: '0.0.1',
              spec: { payloadHash: hash, signatures: [{ signature: sig, verifier: pem }] },
            }
          : {
              kind: 'hashedrekord',
              apiVersion: '0.0.1',
              spec: { data: { hash }, signature: { content: sig, publicKey: { content: pem } } },
            };
    const rfc3161Timestamps = log === 'v2' ? [{ signedTimestamp: base64(tsa.responseFor(bytes, time)) }] : [];
    return {
      mediaType: 'application/vnd.dev.sigstore.bundle.v0.3+json',
      verificationMaterial: {
        ...(leaf ? { certificate: { rawBytes } } : { publicKey: { hint: 'any' } }),
        tlogEntries: [entryFor(record, log, time)],
        timestampVerificationData: { rfc3161Timestamps },
      },
      ...(payload
        ? { dsseEnvelope: { payloadType: IN_TOTO, payload: base64(payload), signatures: [{ sig }] } }
        : { messageSignature: { messageDigest, signature: sig } }),
    };
  }

  /** An in-toto statement about these files, by the names of its subjects. */
  function attest(subjects: Record<string, Data>, options: BundleOptions = {}) {
    const subject = Object.entries(subjects).map(([name, data]) => {
      const hash = name.startsWith('pkg:npm/') ? 'sha512' : 'sha256';
      return { name, digest: { [hash]: digest(data, hash).toString('hex') } };
    });
    const payload = JSON.stringify({
      _type: 'https://in-toto.io/Statement/v1',
      subject,
      predicateType: options.predicateType ?? PROVENANCE,
      predicate: { buildDefinition: { buildType: 'https://code.example/build/v1' } },
    });
    return bundleOver(`DSSEv1 ${IN_TOTO.length} ${IN_TOTO} ${Buffer.byteLength(payload)} ${payload}`, payload, options);
  }

  const sign = (artifact: Data, options: BundleOptions = {}) => bundleOver(artifact, undefined, options);
  return { tsa, logs, authority, rootFile, attest, sign, trust: [rootFile(), identityFile()] };
}

export type TestBundle = ReturnType<ReturnType<typeof newInstance>['sign']>;

/** As npm's registry and GitHub's API answer. */
export const answerWith = (...bundles: TestBundle[]) =>
  JSON.stringify({ attestations: bundles.map((bundle) => ({ bundle })) });
