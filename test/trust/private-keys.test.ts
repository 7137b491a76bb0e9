import { generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { TAG, writeDer, writeOid } from '../../src/engine/encoding/der.ts';
import { isPrivateKeyDer } from '../../src/engine/trust/private-keys.ts';
import { need, openssl } from '../issuing/support.ts';
import { folderWith } from '../support/folders.ts';
import { seeded } from '../support/property.ts';

const ec = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const rsa = generateKeyPairSync('rsa', { modulusLength: 1024 });

const sequence = (...members: Uint8Array[]) => writeDer(TAG.sequence, ...members);
const integer = (...bytes: number[]) => writeDer(TAG.integer, Uint8Array.from(bytes));
const octets = (length: number) => writeDer(TAG.octetString, Buffer.alloc(length, 'a'));
const digest = sequence(sequence(writeOid('2.16.840.1.101.3.4.2.1')), octets(32));
const snmp = (kind: number) =>
  sequence(integer(1), octets(20), writeDer(kind, integer(7), integer(0), integer(0), sequence()));

const KEYS = {
  'PKCS #8': generateKeyPairSync('ed25519').privateKey.export({ format: 'der', type: 'pkcs8' }),
  'encrypted PKCS #8': ec.privateKey.export({ format: 'der', type: 'pkcs8', cipher: 'aes-256-cbc', passphrase: 'x' }),
  'SEC 1': ec.privateKey.export({ format: 'der', type: 'sec1' }),
  'PKCS #1': rsa.privateKey.export({ format: 'der', type: 'pkcs1' }),
};

it.each(Object.entries(KEYS))('knows a key in %s', (_, der) => {
  expect(isPrivateKeyDer(der)).toBe(true);
});

it.each([
  ['a public key', ec.publicKey.export({ format: 'der', type: 'spki' })],
  ['a public key in PKCS #1', rsa.publicKey.export({ format: 'der', type: 'pkcs1' })],
  ['a time-stamp request', sequence(integer(1), digest, integer(9, 9))],
  ['a digest', digest],
  ['a signature with a small number', sequence(integer(1), integer(...Buffer.alloc(32, 1)))],
  ['an SNMP get', snmp(0xa0)],
  ['an SNMP get-next', snmp(0xa1)],
  ['an SNMP response', snmp(0xa2)],
  ['six small numbers', sequence(...Array(6).fill(integer(0)))],
  ['nine small numbers', sequence(...Array(9).fill(integer(0)))],
  ['an empty sequence', sequence()],
])('does not take %s for one', (_, der) => {
  expect(isPrivateKeyDer(der)).toBe(false);
});

it.for<[string, boolean]>([
  ['pkcs8 -topk8 -in ec.pem -v1 PBE-SHA1-3DES -passout pass:x -outform DER', true],
  ['pkcs8 -topk8 -in ec.pem -scrypt -passout pass:x -outform DER', true],
  ['pkcs12 -export -nocerts -inkey ec.pem -passout pass:x', true],
  ['ec -in ec.pem -no_public -param_enc explicit -outform DER', true],
  ['dsa -in dsa.pem -outform DER', true],
  ['dsa -in dsa.pem -pubout -outform DER', false],
  ['ecparam -name prime256v1 -param_enc explicit -outform DER', false],
  ['ts -query -data ec.pem -cert', false],
])('judges the file from "openssl %s"', ([line, isKey], context) => {
  need('openssl', context);
  const dsa = generateKeyPairSync('dsa', { modulusLength: 1024, divisorLength: 160 });
  const pem = { format: 'pem', type: 'pkcs8' } as const;
  const cwd = folderWith({ 'ec.pem': ec.privateKey.export(pem), 'dsa.pem': dsa.privateKey.export(pem) });
  openssl(cwd, `${line} -out made`);
  expect(isPrivateKeyDer(readFileSync(join(cwd, 'made')))).toBe(isKey);
});

it('answers for a damaged key, and never throws', () => {
  fc.assert(
    fc.property(fc.constantFrom(...Object.values(KEYS)), fc.nat(40), fc.nat(255), (der, at, byte) => {
      expect(() => isPrivateKeyDer(der.map((old, index) => (index === at ? byte : old)))).not.toThrow();
    }),
    seeded(300),
  );
});
