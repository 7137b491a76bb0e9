import { generateKeyPairSync } from 'node:crypto';
import { existsSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SealingError, generateKeyFiles, readTrustFile, verifyPaths } from '../../src/node/index.ts';
import { readSigningKey } from '../../src/node/issuing/keys.ts';
import { sealcheck } from '../support/command.ts';
import { folderWith } from '../support/folders.ts';
import { newKey } from '../support/seals.ts';
import { need, openssl, snapshot, workspace } from './support.ts';
import { seeded } from '../support/property.ts';

const signer = newKey();
const pem = signer.pair.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string;
const der = signer.pair.privateKey.export({ type: 'pkcs8', format: 'der' });
const encrypted = signer.pair.privateKey.export({
  type: 'pkcs8',
  format: 'pem',
  cipher: 'aes-256-cbc',
  passphrase: 'sésame',
});

test('keygen writes a pair that belongs together, and prints its fingerprint', async () => {
  const cwd = folderWith();
  const { status, stdout } = sealcheck(['keygen', 'lab'], { cwd });
  expect(status).toBe(0);
  expect(statSync(join(cwd, 'lab.key')).mode & 0o777).toBe(0o600);
  const [entry] = await readTrustFile('lab.pub', readFileSync(join(cwd, 'lab.pub')));
  expect(stdout).toContain(entry!.fingerprint);
  const { publicKey } = await readSigningKey(join(cwd, 'lab.key'), undefined);
  expect(Buffer.from(entry!.data, 'base64').subarray(-32)).toEqual(Buffer.from(publicKey));
});

test.for(['lab.key', 'lab.pub'])('keygen leaves everything as it is where %s exists', async (name) => {
  const folder = folderWith({ [name]: 'mine' });
  const before = snapshot(folder);
  await expect(generateKeyFiles(join(folder, 'lab'))).rejects.toMatchObject({ code: 'key-exists' });
  expect(snapshot(folder)).toEqual(before);
});

test('keygen does not write through a link, or into a folder that is not there', async () => {
  const folder = folderWith();
  symlinkSync('elsewhere', join(folder, 'lab.key'));
  await expect(generateKeyFiles(join(folder, 'lab'))).rejects.toMatchObject({ code: 'key-exists' });
  expect(existsSync(join(folder, 'elsewhere'))).toBe(false);
  await expect(generateKeyFiles(join(folder, 'no/lab'))).rejects.toMatchObject({ code: 'unwritable' });
});

test.for(['', ' -aes-256-cbc -pass pass:sesame'])('a key from "openssl genpkey%s" seals', async (options, context) => {
  need('openssl', context);
  const { cwd, run } = workspace();
  openssl(cwd, `genpkey -algorithm ed25519 -out o.key${options}`);
  openssl(cwd, 'pkey -in o.key -passin pass:sesame -pubout -out o.pub');
  const env = { ...process.env, SEALCHECK_PASSPHRASE: 'sesame' };
  expect(sealcheck(['seal', 'run', '--key', 'o.key'], { cwd, env }).status).toBe(0);
  expect((await verifyPaths([run], { trust: [join(cwd, 'o.pub')] })).verdict).toBe('VERIFIED');
});

test('the key can come from the environment', async () => {
  const { cwd, run, trust, secret } = workspace();
  expect(sealcheck(['seal', 'run'], { cwd, env: { ...process.env, SEALCHECK_KEY: '' } }).status).toBe(2);
  expect(sealcheck(['seal', 'run'], { cwd, env: { ...process.env, SEALCHECK_KEY: secret } }).status).toBe(0);
  expect((await verifyPaths([run], { trust })).verdict).toBe('VERIFIED');
});

test.for(
  Object.entries({
    DER: der,
    'CRLF and a byte-order mark': Buffer.from(`\ufeff${pem.replaceAll('\n', '\r\n')}`),
    'UTF-16': Buffer.from(`\ufeff${pem}`, 'utf16le'),
    'escaped line breaks': Buffer.from(JSON.stringify(pem)),
    'spaces for line breaks': Buffer.from(pem.replaceAll('\n', ' ')),
    'PEM in base64': Buffer.from(btoa(pem)),
    'the public key first': Buffer.from(signer.pem + pem),
    encryption: Buffer.from(encrypted),
  }),
)('a key is read with %s', async ([, bytes]) => {
  expect(Buffer.from((await readSigningKey(bytes, 'sésame')).publicKey)).toEqual(signer.publicKey);
});

test.for([
  ['nothing', '', 'empty'],
  ['a public key', signer.pem, 'only a public key'],
  ['two keys', pem + pem, 'more than one'],
  ['half a key', pem.slice(0, 60), 'cut off'],
  ['another type', generateKeyPairSync('ed448').privateKey.export({ type: 'pkcs8', format: 'pem' }), 'ED448'],
  ['no passphrase', encrypted, 'no passphrase'],
  ['a wrong passphrase', encrypted, 'wrong', 'other'],
] as [string, string, string, string?][])('%s is refused with its cause', async ([, text, cause, passphrase]) => {
  await expect(readSigningKey(Buffer.from(text), passphrase)).rejects.toMatchObject({
    code: 'bad-key',
    message: expect.stringContaining(cause),
  });
});

test.for([
  ['PEM', pem, der.toString('base64')],
  ['PEM in base64', btoa(pem), btoa(pem)],
  ['DER in base64', der.toString('base64'), der.toString('base64')],
])('a key given as %s in place of a path is not printed', ([, text, secret]) => {
  const { status, stderr } = sealcheck(['seal', 'run', `--key=${text}`], { cwd: workspace().cwd });
  expect(status).toBe(2);
  expect(stderr).not.toContain(secret);
});

test('a damaged key gives a refusal or a key, and never a crash', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(der, Buffer.from(pem)),
      fc.nat(),
      fc.nat(255),
      fc.nat(3),
      async (whole, at, byte, cut) => {
        const bytes = whole
          .map((old, index) => (index === at % whole.length ? byte : old))
          .subarray(0, whole.length - cut);
        const outcome = await readSigningKey(bytes, undefined).catch((error) => error);
        expect(outcome instanceof SealingError || outcome.publicKey.length === 32).toBe(true);
      },
    ),
    seeded(300),
  );
});
