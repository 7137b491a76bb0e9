import { type KeyObject, createPrivateKey, createPublicKey, generateKeyPairSync, sign } from 'node:crypto';
import { rmSync } from 'node:fs';
import { type KeyType, type PublicKey, fingerprintOf, keyFromSpki } from '../../engine/crypto/public-key.ts';
import { isWeakKey } from '../../engine/crypto/signature.ts';
import { utf8 } from '../../engine/encoding/bytes.ts';
import { readPem } from '../../engine/encoding/pem.ts';
import { decodeText } from '../../engine/encoding/text.ts';
import { joinWords } from '../../engine/encoding/wording.ts';
import { MalformedError, attempt, orUndefined } from '../../engine/errors.ts';
import { isPrivateKeyDer, isPrivateKeyText } from '../../engine/trust/private-keys.ts';
import type { SigningKey } from '../../issuer/sign.ts';
import { readWhole } from '../sources.ts';
import { SealingError, unwritable } from './errors.ts';
import { holdsPrivateKey, unwrapBase64 } from './stray-keys.ts';
import { writeNewFile } from './write.ts';

export interface KeyFiles {
  privateKeyPath: string;
  publicKeyPath: string;
  /** SHA-256 of the public key, in hex. */
  fingerprint: string;
}

/** A passphrase, or a function that gets one. The function is called only if the key is encrypted. */
export type Passphrase = string | (() => Promise<string | undefined>) | undefined;

/** Writes a new Ed25519 key to `NAME.key`, which only its owner can read, and `NAME.pub`. It never overwrites. */
// eslint-disable-next-line @typescript-eslint/require-await -- the library reports every failure as a rejection
export async function generateKeyFiles(name: string): Promise<KeyFiles> {
  const { privateKey, publicKey } = generateKeyPairSync('ed25519');
  const [privateKeyPath, publicKeyPath] = [`${name}.key`, `${name}.pub`];
  writeKey(publicKeyPath, publicKey.export({ type: 'spki', format: 'pem' }));
  try {
    writeKey(privateKeyPath, privateKey.export({ type: 'pkcs8', format: 'pem' }), 0o600);
  } catch (error) {
    rmSync(publicKeyPath);
    throw error;
  }
  const fingerprint = fingerprintOf(keyFromSpki(publicKey.export({ type: 'spki', format: 'der' })));
  return { privateKeyPath, publicKeyPath, fingerprint };
}

function writeKey(path: string, pem: string | Uint8Array, mode?: number): void {
  try {
    writeNewFile(path, pem, mode);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw unwritable(path, error);
    throw new SealingError('key-exists', `${path} is already there, and is never overwritten. Choose another name.`);
  }
}

/** `source` is the path of a key's file, or its content. */
export async function readSigningKey(source: string | Uint8Array, passphrase: Passphrase): Promise<SigningKey> {
  const { key, publicKey } = await readPrivateKey(source, passphrase, 'seal', ['Ed25519']);
  return { publicKey: publicKey.bytes, sign: (message) => Promise.resolve(sign(null, message, key)) };
}

/** Reads a private key of one of `types`. Error messages never include any of the key's content. */
export async function readPrivateKey(
  source: string | Uint8Array,
  passphrase: Passphrase,
  purpose: 'seal' | 'sign',
  types: readonly KeyType[],
): Promise<{ key: KeyObject; publicKey: PublicKey }> {
  const isPath = typeof source === 'string';
  if (isPath && (isPrivateKeyText(source) || holdsPrivateKey(utf8(source)))) {
    throw new SealingError('bad-key', 'The key’s text was given where the path of its file belongs.');
  }
  const refuse = (reason: string): SealingError =>
    new SealingError('bad-key', `${isPath ? source : 'The key'} cannot be used to ${purpose}: ${reason}.`);
  const bytes = isPath ? await readWhole(source) : source;
  const der = attempt(() => privateKeyDer(bytes));
  if (der instanceof MalformedError) throw refuse(der.message);

  let key = openKey(der);
  if (key === 'encrypted') {
    const secret = typeof passphrase === 'function' ? await passphrase() : passphrase;
    if (secret === undefined) throw refuse('it is encrypted, and no passphrase was given');
    key = openKey(der, secret);
    if (typeof key === 'string') throw refuse('the passphrase is wrong');
  }
  if (key === 'unreadable') throw refuse('it is damaged, or is not in PKCS #8 form');
  const spki = createPublicKey(key).export({ type: 'spki', format: 'der' });
  const publicKey = orUndefined(attempt(() => keyFromSpki(spki)));
  if (!publicKey || !types.includes(publicKey.type)) {
    const curve = key.asymmetricKeyDetails?.namedCurve;
    const kind = `${key.asymmetricKeyType?.toUpperCase() ?? 'unknown'} key${curve ? ` on the curve ${curve}` : ''}`;
    throw refuse(`it is an ${kind}, and must be ${joinWords(types, 'or')}`);
  }
  if (isWeakKey(publicKey)) throw refuse('it is too weak. An RSA key needs 2,048 bits or more');
  return { key, publicKey };
}

/** Takes PEM, DER, and either of them in base64, as CI systems keep secrets that must fit on one line. */
function privateKeyDer(bytes: Uint8Array): Uint8Array {
  if (isPrivateKeyDer(bytes)) return bytes;
  const text = decodeText(bytes);
  if (!text.trim()) throw new MalformedError('it is empty');
  if (text.includes('Proc-Type: 4,ENCRYPTED')) {
    throw new MalformedError('it is encrypted in an old way. Convert it with "openssl pkcs8 -topk8"');
  }
  const blocks = readPem(text);
  const [block, second] = blocks.filter(({ label }) => label.endsWith('PRIVATE KEY'));
  if (second) throw new MalformedError('it holds more than one private key');
  if (block?.label === 'OPENSSH PRIVATE KEY') {
    throw new MalformedError('it is an OpenSSH key. Make a key for sealing with "sealcheck keygen"');
  }
  if (block) return block.der;
  if (blocks.length > 0) throw new MalformedError('it holds only a public key or a certificate, not the private key');
  const decoded = unwrapBase64(text);
  if (!decoded) throw new MalformedError('no private key was found in it');
  return privateKeyDer(decoded);
}

/** openssl writes EC and RSA keys in forms of their own, as well as in PKCS #8. */
function openKey(der: Uint8Array, passphrase?: string): KeyObject | 'encrypted' | 'unreadable' {
  for (const type of ['pkcs8', 'sec1', 'pkcs1'] as const) {
    try {
      return createPrivateKey({ key: Buffer.from(der), format: 'der', type, passphrase });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_MISSING_PASSPHRASE') return 'encrypted';
    }
  }
  return 'unreadable';
}
