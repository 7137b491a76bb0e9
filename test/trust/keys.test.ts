import { execFileSync } from 'node:child_process';
import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SealcheckError, readTrustFile } from '../../src/engine/index.ts';
import { need } from '../issuing/support.ts';
import { folderWith } from '../support/folders.ts';
import { seeded } from '../support/property.ts';
import { newKey, sha256 } from '../support/seals.ts';

const key = newKey();
const { publicKey, privateKey } = key.pair;
const read = (data: string | Uint8Array) => readTrustFile('key', Buffer.from(data));
const jwk = publicKey.export({ format: 'jwk' });
const der = publicKey.export({ format: 'der', type: 'spki' });
const ssh = `ssh-ed25519 ${Buffer.concat([Buffer.from('\0\0\0\x0bssh-ed25519\0\0\0\x20'), key.publicKey]).toString('base64')} lab key`;

const FORMS = {
  PEM: key.pem,
  'PEM in a letter': `Here it is:\r\n\r\n  ${key.pem.replaceAll('\n', '\r\n  ')}\r\nRegards`,
  'PEM on one line': key.pem.replaceAll('\n', '\\n'),
  'PEM in UTF-16': Buffer.from(`\ufeff${key.pem}`, 'utf16le'),
  DER: der,
  'DER in base64': der.toString('base64'),
  JWK: JSON.stringify(jwk),
  'JWK in a code fence': `\`\`\`json\n// our key\n${JSON.stringify(jwk)}\n\`\`\`\n`,
  JWKS: JSON.stringify({ keys: [{ kty: 'OKP', crv: 'X25519', x: jwk.x }, jwk] }),
  OpenSSH: `# keys\n${ssh}\n`,
  hex: `${key.publicKey.toString('hex').toUpperCase()}\r\n`,
  'hex with colons': key.publicKey.toString('hex').replace(/(..)(?!$)/g, '$1:'),
  base64: key.publicKey.toString('base64'),
  base64url: key.publicKey.toString('base64url'),
  'raw bytes': key.publicKey,
};

it.each(Object.entries(FORMS))('reads a key as %s', async (_, data) => {
  expect(await read(data)).toMatchObject([{ kind: 'key', fingerprint: key.fingerprint }]);
});

it('names a key after its comment or its kid', async () => {
  expect(await read(ssh)).toMatchObject([{ name: 'lab key' }]);
  expect(await read(JSON.stringify({ ...jwk, kid: 'k1' }))).toMatchObject([{ name: 'k1', kid: 'k1' }]);
});

it.each([generateKeyPairSync('ec', { namedCurve: 'P-521' }), generateKeyPairSync('rsa', { modulusLength: 2048 })])(
  'gives another type of key the hash of its SPKI, from any form',
  async (pair) => {
    const spki = pair.publicKey.export({ format: 'der', type: 'spki' });
    for (const form of [spki, JSON.stringify(pair.publicKey.export({ format: 'jwk' }))]) {
      expect(await read(form)).toMatchObject([{ fingerprint: sha256(spki) }]);
    }
  },
);

it.for(['rsa -b 2048', 'ecdsa -b 256', 'ecdsa -b 384', 'ecdsa -b 521'])(
  'reads a key from ssh-keygen -t %s',
  async (type, context) => {
    need('ssh-keygen', context);
    const path = join(folderWith(), 'key');
    execFileSync('ssh-keygen', ['-q', '-N', '', '-m', 'PEM', '-f', path, '-t', ...type.split(' ')]);
    const spki = createPublicKey(readFileSync(path)).export({ format: 'der', type: 'spki' });
    expect(await read(readFileSync(`${path}.pub`))).toMatchObject([{ fingerprint: sha256(spki) }]);
  },
);

it('keeps the limits that a DID document sets on a key', async () => {
  const limited = (limits: object) =>
    read(
      JSON.stringify({ id: 'did:web:lab.example', verificationMethod: [{ id: '#1', publicKeyJwk: jwk, ...limits }] }),
    );
  expect(await limited({ revoked: '2025-01-01T00:00:00Z' })).toMatchObject([{ revoked: true }]);
  expect(await limited({ expires: '2025-01-01T00:00:00Z', validUntil: '2026-01-01T00:00:00Z' })).toMatchObject([
    { validUntil: '2025-01-01T00:00:00.000Z' },
  ]);
  await expect(limited({ expires: 'soon' })).rejects.toMatchObject({ code: 'bad-trust' });
});

describe('refuses', () => {
  const encrypted = { type: 'pkcs8', cipher: 'aes-256-cbc', passphrase: 'x' } as const;
  it.each([
    ['PEM', privateKey.export({ format: 'pem', type: 'pkcs8' })],
    ['PEM after its public half', key.pem + privateKey.export({ format: 'pem', type: 'pkcs8' })],
    ['DER', privateKey.export({ format: 'der', type: 'pkcs8' })],
    ['base64', privateKey.export({ format: 'der', type: 'pkcs8' }).toString('base64')],
    ['encrypted DER', privateKey.export({ format: 'der', ...encrypted })],
    ['a JWK set', JSON.stringify({ keys: [jwk, privateKey.export({ format: 'jwk' })] })],
  ])('a private key as %s', async (_, data) => {
    await expect(read(data)).rejects.toMatchObject({ code: 'private-key' });
  });

  it.each([
    ['nothing', ''],
    ['prose', 'not a key.'],
    ['half a PEM', key.pem.slice(0, 50)],
    [
      'a key of small order',
      JSON.stringify({ ...jwk, x: Buffer.from(`01${'00'.repeat(31)}`, 'hex').toString('base64url') }),
    ],
    ['an OpenSSH key that its file revokes', `@revoked * ${ssh}`],
    ['an OpenSSH key that its file limits in time', `lab@example.com valid-before="20240101" ${ssh}`],
    ['a short key', JSON.stringify({ ...jwk, x: 'AAAA' })],
  ])('%s', async (_, data) => {
    await expect(read(data)).rejects.toMatchObject({ code: 'bad-trust' });
  });
});

it('answers any damaged key file with keys or with a clear error', async () => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.values(FORMS)), fc.nat(), fc.nat(255), async (form, at, byte) => {
      const data = Buffer.from(form);
      data[at % data.length] = byte;
      const outcome = await read(data).catch((error) => error);
      expect(outcome instanceof SealcheckError || outcome.length > 0).toBe(true);
    }),
    seeded(300),
  );
});
