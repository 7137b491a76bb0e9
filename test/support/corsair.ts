// Corsair CPOEs and their companions, made from the format's rules under keys that exist only in memory.
// It shares no code with the engine.
import { createHash, randomUUID, sign } from 'node:crypto';
import { newKey, sha256 } from './seals.ts';

type Members = Record<string, unknown>;

const ISSUED = new Date('2026-03-01T10:00:00Z');
/** A time at which a CPOE made with the defaults is valid. */
export const WHILE_VALID = new Date('2026-03-10T12:00:00Z');
const DAY_SECONDS = 86_400;
const LABELS = { chainType: 'hash-linked', algorithm: 'sha256', canonicalization: 'sorted-json-v1' };

export const SOURCE = {
  title: 'Control scan',
  controls: [
    { id: 'CC6.1', status: 'pass' },
    { id: 'CC7.2', status: 'pass' },
    { id: 'A.5.15', status: 'pass' },
    { id: 'A.8.8', status: 'fail' },
  ],
};

function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const rank = (name: string) => (/^(0|[1-9]\d*)$/.test(name) && +name < 2 ** 32 - 1 ? +name : 2 ** 32);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  members.sort(([a], [b]) => rank(a) - rank(b) || (a < b ? -1 : 1));
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${canonical(member)}`)}}`;
}

function levelsOf(leaves: string[]) {
  const levels = [leaves];
  for (let level = leaves; level.length > 1; levels.push(level)) {
    level = level.filter((_, at) => at % 2 === 0).map((left, at) => sha256(left + (level[2 * at + 1] ?? left)));
  }
  return levels;
}

const rootOf = (leaves: string[]) => levelsOf(leaves).at(-1)![0]!;
const encode = (value: unknown) => Buffer.from(JSON.stringify(value)).toString('base64url');

export function newIssuer(did = 'did:web:issuer.example', key = newKey()) {
  const kid = `${did}#key-${sha256(key.pem).slice(0, 16)}`;
  const jwk = { crv: 'Ed25519', kty: 'OKP', x: key.publicKey.toString('base64url') };
  /** `method` adds to the key's entry, and `document` to the whole. */
  const didJson = (method: Members = {}, document: Members = {}) =>
    JSON.stringify({
      id: did,
      verificationMethod: [{ id: kid, type: 'JsonWebKey2020', controller: did, publicKeyJwk: jwk, ...method }],
      assertionMethod: [kid],
      ...document,
    });
  const signBytes = (message: Uint8Array | string) => sign(null, Buffer.from(message), key.pair.privateKey);
  return { ...key, did, kid, jwk, didJson, signBytes, trust: [{ path: 'did.json', data: didJson() }] };
}

export type Issuer = ReturnType<typeof newIssuer>;

function signJwt(issuer: Issuer, header: Members, claims: Members) {
  const signed = `${encode({ alg: 'EdDSA', ...header })}.${encode(claims)}`;
  return `${signed}.${issuer.signBytes(signed).toString('base64url')}`;
}

/** An untagged COSE_Sign1 in base64, for a payload of 24 to 65,535 bytes. */
function signCose(issuer: Issuer, payload: Buffer) {
  const { length } = payload;
  const item = Buffer.concat([Buffer.from(length < 256 ? [0x58, length] : [0x59, length >> 8, length & 255]), payload]);
  const signature = issuer.signBytes(
    Buffer.concat([Buffer.from('\x84\x6aSignature1\x43\xa1\x01\x27\x40', 'latin1'), item]),
  );
  return Buffer.concat([Buffer.from('8443a10127a0', 'hex'), item, Buffer.of(0x58, 64), signature]).toString('base64');
}

/** Each of `subject`, `vc`, `claims` and `header` is laid over the usual members; `undefined` removes one. */
export interface CpoeOptions {
  issuedAt?: Date;
  days?: number;
  source?: unknown;
  subject?: Members;
  vc?: Members;
  claims?: Members;
  header?: Members;
}

export function usualSubject(source: unknown = SOURCE) {
  const results = (statuses: Record<string, string>) => {
    const controls = Object.entries(statuses).map(([controlId, status]) => ({ controlId, status }));
    const passed = controls.filter(({ status }) => status === 'passed').length;
    return { controlsMapped: controls.length, passed, failed: controls.length - passed, controls };
  };
  return {
    type: 'CorsairCPOE',
    schemaVersion: '1.0',
    scope: 'Production cloud controls',
    provenance: {
      source: 'tool',
      sourceIdentity: 'Example Scanner 1.0',
      sourceDocument: sha256(canonical(source)),
      sourceDate: '2026-02-20',
    },
    summary: { controlsTested: 4, controlsPassed: 3, controlsFailed: 1, overallScore: 75 },
    frameworks: {
      SOC2: results({ 'CC6.1': 'passed', 'CC7.2': 'passed' }),
      ISO27001: results({ 'A.5.15': 'passed', 'A.8.8': 'failed' }),
    },
  };
}

export function makeCpoe(issuer: Issuer, options: CpoeOptions = {}) {
  const { issuedAt = ISSUED, days = 90 } = options;
  const iat = Math.floor(issuedAt.getTime() / 1000);
  const exp = iat + days * DAY_SECONDS;
  const id = `marque-${randomUUID()}`;
  const vc = {
    '@context': ['https://www.w3.org/ns/credentials/v2', 'https://grcorsair.com/credentials/v1'],
    type: ['VerifiableCredential', 'CorsairCPOE'],
    issuer: { id: issuer.did, name: 'Example Scanner 1.0' },
    validFrom: issuedAt.toISOString(),
    validUntil: new Date(exp * 1000).toISOString(),
    credentialSubject: { ...usualSubject(options.source), ...options.subject },
    ...options.vc,
  };
  const claims = { vc, parley: '2.1', iat, iss: issuer.did, sub: id, jti: id, exp, ...options.claims };
  return signJwt(issuer, { typ: 'vc+jwt', kid: issuer.kid, ...options.header }, claims);
}

/** The token with some of its claims' text replaced, under its old signature. */
export function alterCpoe(token: string, from: string, to: string) {
  const [header, claims, signature] = token.split('.');
  const altered = Buffer.from(claims!, 'base64url').toString().replace(from, to);
  return [header, Buffer.from(altered).toString('base64url'), signature].join('.');
}

/** Put `digest` in the subject's `_sd`, and append `~${text}~` to the token. */
export function makeDisclosure(...nameAndValue: unknown[]) {
  const text = encode([randomUUID(), ...nameAndValue]);
  return { text, digest: createHash('sha256').update(text).digest('base64url') };
}

/** One step for each starting second. `processProvenance` goes in the subject. */
export function makeProcess(issuer: Issuer, seconds = [0, 1, 2]) {
  const hashes: string[] = [];
  const receipts = seconds.map((second, index) => {
    const time = new Date(ISSUED.getTime() + second * 1000).toISOString();
    const predicate = {
      step: ['evidence', 'classify', 'chart', 'quarter', 'sign'][index % 5],
      metadata: { startedOn: time, finishedOn: time },
      previousReceipt: hashes.length > 0 ? { digest: { sha256: hashes.at(-1) } } : undefined,
      toolAttestation: index === 0 ? { toolName: 'Example Scanner' } : undefined,
    };
    const body = {
      _type: 'https://in-toto.io/Statement/v1',
      predicateType: 'https://grcorsair.com/provenance/v1',
      predicate,
    };
    hashes.push(sha256(canonical(body)));
    return { ...body, signature: signCose(issuer, Buffer.from(hashes.at(-1)!, 'hex')) };
  });
  return { receipts, processProvenance: { chainDigest: rootOf(hashes), receiptCount: receipts.length } };
}

/** One file for each number of records. `evidenceChain` goes in the subject. */
export function makeEvidence(...sizes: number[]) {
  const chains = sizes.map((size, file) => {
    const hashes: string[] = [];
    const lines = Array.from({ length: size }, (_, at) => {
      const data = { file, resource: `bücket-${at}`, ports: { 443: true, 1024: false } };
      const body = {
        sequence: at + 1,
        timestamp: ISSUED.toISOString(),
        operation: 'scan',
        data,
        previousHash: hashes.at(-1) ?? null,
      };
      hashes.push(sha256(canonical(body)));
      return `${JSON.stringify({ ...body, hash: hashes.at(-1) })}\n`;
    });
    return { text: lines.join(''), hashes, recordCount: size, chainDigest: rootOf(hashes) };
  });
  const evidenceChain = {
    ...LABELS,
    recordCount: sizes.reduce((sum, size) => sum + size),
    chainVerified: true,
    chainDigest: rootOf(chains.map(({ chainDigest }) => chainDigest).sort()),
    chains: sizes.length > 1 ? chains.map(({ recordCount, chainDigest }) => ({ recordCount, chainDigest })) : undefined,
  };
  /** For a node of the first file's tree: a record, unless `height` is above 0. */
  const receiptFor = (index: number, height = 0) => {
    const levels = levelsOf(chains[0]!.hashes).slice(height);
    const proof = levels.slice(0, -1).map((level, up) => {
      const at = index >> up;
      return { hash: level[at ^ 1] ?? level[at], direction: at % 2 ? 'left' : 'right' };
    });
    return {
      type: 'CorsairEvidenceReceipt',
      version: '1.0',
      recordHash: levels[0]![index],
      chain: evidenceChain,
      proof,
    };
  };
  return { files: chains.map(({ text }) => text), evidenceChain, receiptFor };
}

export function makeLogReceipt(log: Issuer, registered: string, time = ISSUED) {
  const outer = { logId: 'example-log', entryId: `entry-${randomUUID()}`, registrationTime: time.toISOString() };
  const statementHash = sha256(registered);
  const entry = { ...outer, treeSize: 1, treeHash: sha256(statementHash), statementHash };
  return JSON.stringify({ ...outer, proof: signCose(log, Buffer.from(JSON.stringify(entry))) });
}

export function makeAttestation(root: Issuer, attested: Issuer, scope: Members = {}, claims: Members = {}) {
  const period = { validFrom: '2026-02-01T00:00:00Z', validUntil: '2026-06-01T00:00:00Z', ...scope };
  return signJwt(
    root,
    { typ: 'attestation+jwt', kid: `${root.did}#root-1` },
    {
      type: 'CorsairKeyAttestation',
      scope: period,
      orgKeyFingerprint: sha256(JSON.stringify(attested.jwk)),
      iat: ISSUED.getTime() / 1000,
      iss: root.did,
      sub: attested.did,
      exp: Date.parse(period.validUntil) / 1000,
      ...claims,
    },
  );
}

/** The older JSON form. */
export function makeEnvelope(issuer: Issuer, members: Members = {}) {
  const { summary, frameworks } = usualSubject();
  const marque = {
    id: `marque-${randomUUID()}`,
    version: '1.0.0',
    issuer: { id: 'ingestion-json', name: 'Example Scanner 1.0', did: issuer.did },
    generatedAt: ISSUED.toISOString(),
    expiresAt: '2026-05-30T10:00:00.000Z',
    scope: { providers: ['json-document'], frameworksCovered: Object.keys(frameworks) },
    summary,
    frameworks,
    evidenceChain: { ...LABELS, recordCount: 0, chainVerified: true, chainDigest: 'none' },
    ...members,
  };
  return JSON.stringify({ parley: '1.0', marque, signature: issuer.signBytes(canonical(marque)).toString('base64') });
}
