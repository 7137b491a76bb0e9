import { constants, sign } from 'node:crypto';
import { type KeyType, fingerprintOf, spkiOf } from '../../engine/crypto/public-key.ts';
import { writePem } from '../../engine/encoding/pem.ts';
import { toIsoSeconds } from '../../engine/encoding/time.ts';
import { quote } from '../../engine/encoding/wording.ts';
import { SealcheckError } from '../../engine/errors.ts';
import { bytesSource, collect, metered } from '../../engine/intake/source.ts';
import { enforce } from '../../engine/limits.ts';
import { defaultIssuer } from '../../issuer/issuer-name.ts';
import type { StatementForm } from '../../issuer/statement.ts';
import { readChain } from './chain.ts';
import { type ProgressOptions, meter, sha256Of } from './hashing.ts';
import { type Passphrase, readPrivateKey } from './keys.ts';
import { openFile, refuseIfExists, writeEvidence } from './one-file.ts';
import { refuseUnlessVerified } from './self-check.ts';

export interface SignOptions extends ProgressOptions {
  /** The path of an Ed25519, P-256, P-384, P-521 or RSA private key, or the bytes of such a file. */
  key: string | Uint8Array;
  passphrase?: Passphrase;
  /** The default is `hash`. */
  form?: StatementForm | undefined;
  /** Files with the key's certificate and those above it, as paths or bytes. */
  chain?: readonly (string | Uint8Array)[] | undefined;
  /** The default is a did:x509 where the chain has an authority, and otherwise a did:jwk. */
  issuer?: string | undefined;
  /** The default is the file's name. */
  subject?: string | undefined;
  /** The file's media type. The default is `application/octet-stream`. */
  contentType?: string | undefined;
}

export interface SignedFile {
  /** The path of the signature that was written. */
  path: string;
  form: StatementForm;
  algorithm: string;
  issuer: string;
  subject: string;
  issuedAt: string;
  /** The fingerprint of the key that signed. */
  fingerprint: string;
}

const ALGORITHMS = {
  Ed25519: { id: -8, name: 'EdDSA', hash: null },
  'P-256': { id: -7, name: 'ES256', hash: 'sha256' },
  'P-384': { id: -35, name: 'ES384', hash: 'sha384' },
  'P-521': { id: -36, name: 'ES512', hash: 'sha512' },
  RSA: { id: -37, name: 'PS256', hash: 'sha256' },
} satisfies Partial<Record<KeyType, unknown>>;
/** COSE writes an ECDSA signature as r and s, and salts RSA-PSS with as many bytes as the hash has. */
const ENCODING = { dsaEncoding: 'ieee-p1363', saltLength: constants.RSA_PSS_SALTLEN_DIGEST } as const;
const MEDIA_TYPE = /^[\w!#$&^.+-]+\/[\w!#$&^.+-]+(?:\s*;[ -~]+)?$/;
const ENDING = '.cose';

/** Writes `FILE.cose`. The signature is verified before it is written. */
export async function signFile(filePath: string, options: SignOptions): Promise<SignedFile> {
  refuseBadOptions(options);
  const { form = 'hash', contentType = 'application/octet-stream' } = options;
  const [file, path] = [await openFile(filePath), filePath + ENDING];
  refuseIfExists(path, 'already-signed');
  if (form !== 'hash') enforce('wholeFileBytes', file.size, filePath);
  const { key, publicKey } = await readPrivateKey(
    options.key,
    options.passphrase,
    'sign',
    Object.keys(ALGORITHMS) as KeyType[],
  );
  const chain = await readChain(options.chain ?? [], publicKey);
  const { id, name, hash } = ALGORITHMS[publicKey.type as keyof typeof ALGORITHMS];
  const padding = publicKey.type === 'RSA' ? { padding: constants.RSA_PKCS1_PSS_PADDING } : {};

  // The file is read twice: to sign it, and to verify the signature.
  const onRead = meter(2 * file.size, options);
  const payload = await (form === 'hash'
    ? sha256Of(file, onRead)
    : collect(metered(file, onRead).stream(0, file.size)));
  const { issuer = defaultIssuer(publicKey, chain), subject = file.path } = options;
  const issuedAt = new Date();
  const { writeStatement } = await import('../../issuer/statement.ts');
  const message = writeStatement(
    { form, payload, fileName: file.path, contentType, issuer, subject, issuedAt },
    {
      algorithm: id,
      publicKey,
      chain: chain.map(({ der }) => der),
      sign: (bytes) => sign(hash, bytes, { key, ...ENCODING, ...padding }),
    },
  );

  const root = chain.slice(1).at(-1);
  const trust = [root ? writePem('CERTIFICATE', root.der) : writePem('PUBLIC KEY', spkiOf(publicKey))];
  const made = [bytesSource(file.path + ENDING, message)];
  await refuseUnlessVerified('signature', { made, content: [await openFile(filePath)], trust }, onRead);
  options.signal?.throwIfAborted();
  writeEvidence(path, message, 'already-signed');
  return {
    path,
    form,
    algorithm: name,
    issuer,
    subject,
    issuedAt: toIsoSeconds(issuedAt),
    fingerprint: fingerprintOf(publicKey),
  };
}

function refuseBadOptions({ form, issuer, subject, contentType }: SignOptions): void {
  if (form !== undefined && !['hash', 'embedded', 'detached'].includes(form)) {
    throw new SealcheckError('usage', `The form must be hash, embedded or detached, not ${quote(form)}.`);
  }
  for (const [claim, value] of Object.entries({ issuer, subject })) {
    if (value?.trim() === '') throw new SealcheckError('usage', `The ${claim} cannot be empty.`);
  }
  if (contentType !== undefined && !MEDIA_TYPE.test(contentType)) {
    throw new SealcheckError(
      'usage',
      `The content type must be a media type such as application/json, not ${quote(contentType)}.`,
    );
  }
}
