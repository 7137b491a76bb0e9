// What a certificate lets its key do. OpenSSL makes the certificates that our own maker cannot.
import { constants, createPrivateKey, createPublicKey, sign, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { outcomeOf } from '../cose/support.ts';
import { need, openssl } from '../issuing/support.ts';
import { type TestCertificate, newAuthority, newCertificate } from '../support/certificates.ts';
import { type TestSigner, chainSigner, keySigner, sign1 } from '../support/cose.ts';
import { folderWith } from '../support/folders.ts';
import { newEmulator } from '../support/receipts.ts';

const root = newAuthority('Root');
const now = () => ({ at: new Date(Date.now() + 1000) });

/** `openssl x509 -req` writes version 1 unless it is given extensions, or from OpenSSL 3.2 on is not asked to. */
function byOpenssl(name: string, keyOptions: string) {
  const cwd = folderWith();
  openssl(cwd, `genpkey ${keyOptions} -out key.pem`);
  openssl(cwd, `req -new -key key.pem -subj /CN=${name} -out request.pem`);
  const isNew = openssl(cwd, 'version') >= 'OpenSSL 3.2';
  openssl(
    cwd,
    isNew
      ? `req -x509v1 -key key.pem -subj /CN=${name} -out cert.pem`
      : 'x509 -req -in request.pem -signkey key.pem -out cert.pem',
  );
  const [pem, secret] = ['cert.pem', 'key.pem'].map((file) => readFileSync(join(cwd, file), 'utf8'));
  const keys = { privateKey: createPrivateKey(secret!), publicKey: createPublicKey(secret!) };
  const made = {
    subject: name,
    keys,
    pem,
    der: new X509Certificate(pem!).raw,
    trust: [{ path: 'cert.pem', data: pem }],
  };
  return { ...made, chain: [made] } as TestCertificate;
}

it.each([
  [['nonRepudiation'], 'VERIFIED'],
  [['keyEncipherment'], 'INVALID x509.key-usage'],
] as const)('a signer whose key usage is %j', async (keyUsage, expected) => {
  const message = sign1(chainSigner(newCertificate('Signer', root, { keyUsage: [...keyUsage] })), 'x');
  expect(await outcomeOf({ message }, root.trust)).toBe(expected);
});

it('says what is wrong where a trusted authority’s own key signed, and does not call the key missing', async () => {
  const message = sign1(keySigner({ keys: root.keys, kid: null }), 'x');
  expect(await outcomeOf({ message }, root.trust)).toBe('INVALID x509.key-usage');
});

it('takes a version 1 root as an authority, and none of its customers as a log', async (context) => {
  need('openssl', context);
  const old = byOpenssl('Old', '-algorithm EC -pkeyopt ec_paramgen_curve:P-256');
  const message = sign1(chainSigner(newCertificate('Signer', old)), 'x');
  expect(await outcomeOf({ message }, old.trust, now())).toBe('VERIFIED');
  const receipt = newEmulator(old).receiptFor(message, '2021-01-01');
  expect(await outcomeOf({ message, receipt }, old.trust, now())).toBe('PARTIAL receipt.key-missing');
});

it('holds a key that is certified for PSS alone to that padding', async (context) => {
  need('openssl', context);
  const { keys } = byOpenssl('Signer', '-algorithm RSA-PSS');
  const leaf = newCertificate('Signer', root, { keys });
  // The same key without its mark: PKCS #8 holds the plain RSA key after a header of 24 bytes.
  const plain = createPrivateKey({
    key: keys.privateKey.export({ format: 'der', type: 'pkcs8' }).subarray(24),
    format: 'der',
    type: 'pkcs1',
  });
  const outcomeUnder = (
    alg: number,
    padding: number,
    trust = root.trust,
    chain: TestSigner['header'] = [[33, leaf.der]],
  ) => {
    const signer = {
      header: [[1, alg], ...chain],
      trust,
      sign: (bytes) => sign('sha256', bytes, { key: plain, padding, saltLength: 32 }),
    } as TestSigner;
    return outcomeOf({ message: sign1(signer, 'x') }, trust);
  };
  const bare = [{ path: 'key.pem', data: keys.publicKey.export({ format: 'pem', type: 'spki' }) as string }];
  expect(await outcomeUnder(-37, constants.RSA_PKCS1_PSS_PADDING)).toBe('VERIFIED');
  expect(await outcomeUnder(-257, constants.RSA_PKCS1_PADDING)).toBe('INVALID x509.key-usage');
  expect(await outcomeUnder(-257, constants.RSA_PKCS1_PADDING, bare, [])).toBe('UNVERIFIED cose.trust');
});
