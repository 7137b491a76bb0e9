// What "sealcheck sign" writes, read back by cbor-x and checked by cose-js and by OpenSSL.
import { createPublicKey } from 'node:crypto';
import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Encoder } from 'cbor-x';
import cose from 'cose-js';
import { describe, expect, test } from 'vitest';
import { signFile, verifyPaths } from '../../src/node/index.ts';
import { sealcheck } from '../support/command.ts';
import { folderWith } from '../support/folders.ts';
import { newLog } from '../support/receipts.ts';
import { codes } from '../support/results.ts';
import { sha256 } from '../support/seals.ts';
import { writeFiles } from '../support/write-files.ts';
import { need, openssl, snapshot } from './support.ts';

const cbor = new Encoder({ mapsAsObjects: false, tagUint8Array: false, useRecords: false });
const NOTES = 'Release notes\n';
const KEYS = {
  Ed25519: ['genpkey -algorithm ed25519', ''],
  'P-256': ['ecparam -genkey -name prime256v1', '-digest sha256'],
  'P-384': ['genpkey -algorithm ec -pkeyopt ec_paramgen_curve:P-384', '-digest sha384'],
  RSA: ['genrsa -traditional', '-digest sha256 -pkeyopt rsa_padding_mode:pss -pkeyopt rsa_pss_saltlen:32'],
};

function withKey(kind: keyof typeof KEYS = 'P-256') {
  const cwd = folderWith({ 'notes.txt': NOTES });
  openssl(cwd, `${KEYS[kind][0]} -out a.key`);
  openssl(cwd, 'pkey -in a.key -pubout -out a.pub');
  const [path, key, trust] = ['notes.txt', 'a.key', 'a.pub'].map((name) => join(cwd, name));
  return { cwd, path, key, trust: [trust] };
}

function read(path: string) {
  const { tag, value } = cbor.decode(readFileSync(path));
  return {
    tag,
    header: cbor.decode(value[0]) as Map<number, unknown>,
    parts: value as [Buffer, unknown, Buffer | null, Buffer],
  };
}

/** OpenSSL takes r and s as a sequence of two integers. */
function toDer(signature: Buffer) {
  const integers = [0, 1].map((half) => {
    const digits = signature
      .subarray((half * signature.length) / 2, ((half + 1) * signature.length) / 2)
      .toString('hex');
    const bytes = Buffer.from(digits.replace(/^(00)*/, '').replace(/^(?=[89a-f])/, '00'), 'hex');
    return Buffer.concat([Buffer.of(2, bytes.length), bytes]);
  });
  return Buffer.concat([Buffer.of(0x30, integers[0].length + integers[1].length), ...integers]);
}

describe.for(Object.keys(KEYS) as (keyof typeof KEYS)[])('under a %s key', (kind) => {
  test.for(['hash', 'embedded', 'detached'] as const)(
    'OpenSSL and Sealcheck verify the form %s',
    async (form, context) => {
      need('openssl', context);
      const { cwd, path, key, trust } = withKey(kind);
      const signed = await signFile(path, { key, form });
      const {
        tag,
        parts: [header, , payload, signature],
      } = read(signed.path);
      expect([tag, payload?.toString(form === 'hash' ? 'hex' : 'utf8')]).toEqual([
        18,
        { hash: sha256(NOTES), embedded: NOTES, detached: undefined }[form],
      ]);
      writeFiles(cwd, {
        signed: cbor.encode(['Signature1', header, Buffer.alloc(0), payload ?? Buffer.from(NOTES)]),
        signature: kind.startsWith('P-') ? toDer(signature) : signature,
      });
      expect(
        openssl(
          cwd,
          `pkeyutl -verify -pubin -inkey a.pub -rawin -in signed -sigfile signature ${KEYS[kind][1]}`.trim(),
        ),
      ).toContain('Successfully');

      expect((await verifyPaths([path, signed.path], { trust })).reports).toMatchObject([
        { verdict: 'VERIFIED', scope: 'content' },
      ]);
      expect((await verifyPaths([path, signed.path])).reports[0].signers[0].offer?.fingerprint).toBe(
        signed.fingerprint,
      );
      writeFileSync(path, 'Other notes');
      expect((await verifyPaths([path, signed.path], { trust })).verdict).toBe('INVALID');
    },
  );
});

test.for(['P-256', 'P-384', 'RSA'] as const)('cose-js verifies a statement under a %s key', async (kind, context) => {
  need('openssl', context);
  const { path, key, trust } = withKey(kind);
  const message = readFileSync((await signFile(path, { key, form: 'embedded' })).path);
  const { x, y, n, e } = createPublicKey(readFileSync(trust[0])).export({ format: 'jwk' });
  const members = Object.entries({ x, y, n, e }).flatMap(([name, value]) =>
    value ? [[name, Buffer.from(value, 'base64url')]] : [],
  );
  expect((await cose.sign.verify(message, { key: Object.fromEntries(members) })).toString()).toBe(NOTES);
});

test('the protected header has what a SCITT log asks for, and a receipt ties to it', async (context) => {
  need('openssl', context);
  const { cwd, path, trust } = withKey();
  const args =
    'sign notes.txt --key a.key --issuer did:web:lab.example --subject notes/1 --content-type text/plain --json';
  const { stdout } = sealcheck(args.split(' '), { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ path: 'notes.txt.cose', form: 'hash', algorithm: 'ES256' });
  const { header } = read(`${path}.cose`);
  expect(Object.fromEntries(header)).toEqual({
    1: -7,
    4: expect.any(Buffer),
    15: expect.any(Map),
    258: -16,
    259: 'text/plain',
    260: 'notes.txt',
  });
  expect(Object.fromEntries(header.get(15) as Map<number, unknown>)).toEqual({
    1: 'did:web:lab.example',
    2: 'notes/1',
    6: expect.any(Number),
  });

  const log = newLog();
  const [receipt, logKey] = writeFiles(cwd, {
    'notes.receipt.cbor': log.receiptFor(readFileSync(`${path}.cose`)),
    'log.json': log.trust[0].data,
  });
  const { reports } = await verifyPaths([path, `${path}.cose`, receipt], { trust: [...trust, logKey] });
  expect(reports).toMatchObject([
    { verdict: 'VERIFIED', signers: [{ role: 'issuer' }, { role: 'log', standing: 'trusted' }] },
  ]);
});

function withChain(days = 30) {
  const space = withKey();
  const { cwd } = space;
  writeFiles(cwd, { 'ca.ext': 'basicConstraints=critical,CA:true' });
  openssl(cwd, 'req -x509 -newkey ed25519 -nodes -subj /CN=Root -keyout root.key -out root.pem');
  openssl(cwd, 'req -newkey ed25519 -nodes -subj /CN=Between -keyout ca.key -out ca.csr');
  openssl(cwd, 'x509 -req -in ca.csr -CA root.pem -CAkey root.key -extfile ca.ext -out ca.pem');
  openssl(cwd, 'req -new -key a.key -utf8 -subj /O=Läb:1/CN=Releases/emailAddress=a@lab.example -out a.csr');
  openssl(cwd, `x509 -req -in a.csr -CA ca.pem -CAkey ca.key -days ${days} -outform der -out a.der`);
  return space;
}

test('a chain in any order gives a did:x509 issuer that resolves', async (context) => {
  need('openssl', context);
  const { cwd, path, key } = withChain();
  const signed = await signFile(path, { key, chain: ['root.pem', 'a.der', 'ca.pem'].map((name) => join(cwd, name)) });
  expect(signed.issuer).toMatch(
    /^did:x509:0:sha256:[\w-]{43}::subject:O:L%C3%A4b%3A1:CN:Releases:1\.2\.840\.113549\.1\.9\.1:a%40lab\.example$/,
  );
  const result = await verifyPaths([path, signed.path], { trust: [join(cwd, 'root.pem')] });
  expect([result.verdict, codes(result, 'pass')]).toEqual(['VERIFIED', expect.arrayContaining(['cose.did'])]);
});

test('a large file is streamed for its hash, and refused for the other forms', async (context) => {
  need('openssl', context);
  const { path, key } = withKey();
  truncateSync(path, 513 * 2 ** 20);
  await expect(signFile(path, { key, form: 'embedded' })).rejects.toMatchObject({ code: 'limit' });
  expect(readFileSync((await signFile(path, { key })).path).length).toBeLessThan(1000);
});

test.for([
  ['gone.txt', 'no such file'],
  ['.', 'it is a folder'],
  ['root.key', 'holds a private key'],
  ['ca.ext', 'ca.ext.cose is already there'],
  ['notes.txt --embed --detached', 'not both'],
  ['notes.txt --content-type json', 'media type'],
  ['notes.txt --subject=', 'cannot be empty'],
  ['notes.txt --chain root.pem', 'No certificate in the chain'],
  ['notes.txt --chain a.der --chain root.pem', 'not on the path'],
  ['notes.txt --chain notes.txt', 'holds no certificate'],
  ['notes.txt --chain a.der --chain ca.pem --chain root.pem', 'expired'],
  ['notes.txt --issuer did:x509:0:sha256:abc::subject:CN:x', 'did:x509'],
  ['notes.txt --key a.pub', 'only a public key'],
  ['notes.txt --key weak.key', 'too weak'],
  ['notes.txt --key k1.key', 'secp256k1'],
])('"sign %s" is refused, and changes nothing', ([args, cause], context) => {
  need('openssl', context);
  const { cwd } = withChain(-1);
  openssl(cwd, 'genrsa -out weak.key 1024');
  openssl(cwd, 'ecparam -genkey -name secp256k1 -out k1.key');
  writeFiles(cwd, { 'ca.ext.cose': 'Mine' });
  const before = snapshot(cwd);
  const { status, stderr } = sealcheck(
    ['sign', ...args.split(' '), ...(args.includes('--key') ? [] : ['--key', 'a.key'])],
    { cwd },
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect(snapshot(cwd)).toEqual(before);
});
