// Every kind of evidence, each made by one function. A new format joins the tests of limits and of laws by one row
// here.
import { createPrivateKey, createPublicKey } from 'node:crypto';
import { makeAttestation, makeCpoe, makeLogReceipt, newIssuer } from '../support/corsair.ts';
import { type SignOptions, keySigner, sign1 } from '../support/cose.ts';
import { newLog } from '../support/receipts.ts';
import { sealPackage, sealTrailer } from '../support/receiz-carriers.ts';
import { SEALED_AT, newRoot } from '../support/receiz.ts';
import { type Files, type TestKey, newKey, sealRun, sha256, standaloneSeal, under } from '../support/seals.ts';
import { newInstance } from '../support/sigstore.ts';
import { newTsa } from '../support/timestamps.ts';

/** Each row's evidence is dated at this time, and is still valid at `CHECKED`. */
export const SIGNED = new Date(SEALED_AT);
export const CHECKED = new Date('2026-06-20T00:00:00Z');
export const DID = 'did:web:issuer.example';
export const KID = 'key-1';

export interface Format {
  name: string;
  /** What the key is to the evidence. A log alone makes it PARTIAL. */
  role: 'issuer' | 'log' | 'timestamps';
  /** A trust file that the format needs beside the key. */
  root?: string;
  /** Whether the evidence names `DID` as the one that signed with the key. */
  namesDid?: boolean;
  /** The vendor whose own limits bind it. */
  vendor?: 'corsair' | 'receiz';
  /** Evidence for each of the JSON documents, with those. A covered file keeps its document's name. */
  deliver(key: TestKey, documents: Record<string, string>): Promise<Files> | Files;
  /** The evidence gives each covered file's name, and not only its digest. */
  namesFiles?: boolean;
}

/** The same key for the same word, so that a failing case can be run again. */
export function keyFor(word: string) {
  const der = Buffer.from(`302e020100300506032b657004220420${sha256(word)}`, 'hex');
  const privateKey = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
  return newKey({ privateKey, publicKey: createPublicKey(privateKey) });
}

const each = (make: (key: TestKey, name: string, text: string) => Files) => (key: TestKey, documents: object) =>
  Object.assign({}, ...Object.entries(documents).map(([name, text]) => make(key, name, text))) as Files;

const statement = (key: TestKey, text: string, form: SignOptions['form'], kid = KID) =>
  sign1(keySigner({ keys: key.pair, kid }), text, { form, issuer: DID, issuedAt: SIGNED.toISOString() });

const cose = (form: SignOptions['form']): Format => ({
  name: `COSE, ${form}`,
  role: 'issuer',
  namesDid: true,
  namesFiles: true,
  deliver: each((key, name, text) => ({ [name]: text, [`${name}.cose`]: statement(key, text, form) })),
});

const receipt = (name: string, method: 'receiptFor' | 'ccfReceiptFor'): Format => ({
  name,
  role: 'log',
  deliver: each((key, path, text) => {
    const signed = statement(keyFor('stranger'), text, 'envelope', 'stranger');
    const issued = newLog('log.example', { kid: KID, keys: key.pair })[method](signed, { time: SIGNED.toISOString() });
    return { [path]: text, [`${path}.cose`]: signed, [`${path}.receipt.cbor`]: issued };
  }),
});

const issuerOf = (key: TestKey, did = DID) => ({ ...newIssuer(did, key), ...(did === DID && { kid: KID }) });
const cpoe = (key: TestKey, text: string, did = DID) =>
  makeCpoe(issuerOf(key, did), { issuedAt: SIGNED, source: JSON.parse(text) });

const bundle = async (key: TestKey, outputs: Files) =>
  (await sealRun(key, { issuedAt: SIGNED, inputs: {}, outputs })).files;

const instance = newInstance();

export const FORMATS: Format[] = [
  { name: 'seal, in its bundle', role: 'issuer', namesFiles: true, deliver: bundle },
  {
    name: 'seal, picked without folders',
    role: 'issuer',
    namesFiles: true,
    async deliver(key, documents) {
      const files = Object.entries(await bundle(key, documents));
      const picked = files.filter(([path]) => /^results\/|seal\.svg$|output_hashes/.test(path));
      return Object.fromEntries(picked.map(([path, data]) => [path.split('/').at(-1), data]));
    },
  },
  {
    name: 'seal, beside its file',
    role: 'issuer',
    namesFiles: true,
    async deliver(key, documents) {
      const seals = Object.entries(documents).map(([name, text]) =>
        standaloneSeal(key, name, { [name]: text }, { issuedAt: SIGNED }),
      );
      return Object.assign({ ...documents }, ...(await Promise.all(seals)));
    },
  },
  {
    name: 'seal, beside its folder',
    role: 'issuer',
    namesFiles: true,
    deliver: async (key, documents) => ({
      ...under('data/', documents),
      ...(await standaloneSeal(key, 'data', documents, { issuedAt: SIGNED })),
    }),
  },
  cose('detached'),
  cose('envelope'),
  cose('embedded'),
  receipt('receipt, RFC 9162', 'receiptFor'),
  receipt('receipt, CCF', 'ccfReceiptFor'),
  {
    name: 'CPOE',
    role: 'issuer',
    namesDid: true,
    vendor: 'corsair',
    deliver: each((key, name, text) => ({ [name]: text, [`${name}.jwt`]: cpoe(key, text) })),
  },
  {
    name: 'CPOE, by an attesting root',
    role: 'issuer',
    namesDid: true,
    vendor: 'corsair',
    deliver(key, documents) {
      const did = `did:web:${key.fingerprint.slice(0, 8)}.example`;
      const attested = issuerOf(keyFor(did), did);
      const period = { validUntil: '2026-12-01T00:00:00Z' };
      return {
        'attestation.jwt': makeAttestation(issuerOf(key), attested, period, { iat: SEALED_AT / 1000 }),
        'did.json': attested.didJson(),
        ...each((_, name, text) => ({ [name]: text, [`${name}.jwt`]: cpoe(attested, text, did) }))(key, documents),
      };
    },
  },
  {
    name: 'CPOE, by a log',
    role: 'log',
    deliver: each((key, name, text) => {
      const token = cpoe(keyFor('stranger'), text, 'did:web:stranger.example');
      return { [name]: text, [`${name}.jwt`]: token, [`${name}.log`]: makeLogReceipt(issuerOf(key), token, SIGNED) };
    }),
  },
  {
    name: 'Receiz file',
    role: 'issuer',
    vendor: 'receiz',
    deliver: each((key, name, text) => ({ [name]: sealTrailer(newRoot(KID, key), text) })),
  },
  {
    name: 'Receiz package',
    role: 'issuer',
    vendor: 'receiz',
    namesFiles: true,
    deliver: (key, documents) => sealPackage(newRoot(KID, key), documents),
  },
  {
    name: 'Sigstore attestation',
    role: 'issuer',
    namesFiles: true,
    root: instance.rootFile().data,
    deliver: (key, documents) => ({
      ...documents,
      [`${key.fingerprint.slice(0, 8)}.jsonl`]: JSON.stringify(
        instance.attest(documents, { managed: key.pair, time: SIGNED }),
      ),
    }),
  },
  {
    name: 'timestamp',
    role: 'timestamps',
    namesFiles: true,
    deliver: each((key, name, text) => ({
      [name]: text,
      [`${name}.tsr`]: newTsa({ keys: key.pair }).responseFor(text, SIGNED),
    })),
  },
];

export function bestVerdict({ role }: Format) {
  return role === 'log' ? 'PARTIAL' : 'VERIFIED';
}

/** The key as a JWK under `KID`, with further members. */
export function jwkOf(key: TestKey, members: object = {}) {
  return { kty: 'OKP', crv: 'Ed25519', x: key.publicKey.toString('base64url'), kid: KID, ...members };
}
