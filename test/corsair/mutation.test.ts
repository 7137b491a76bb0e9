import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  SOURCE,
  makeAttestation,
  makeCpoe,
  makeDisclosure,
  makeEnvelope,
  makeEvidence,
  makeLogReceipt,
  makeProcess,
  newIssuer,
} from '../support/corsair.ts';
import { issuer, outcome, trusting } from './outcome.ts';
import { seeded } from '../support/property.ts';

const RUNS = seeded(150);
const json = JSON.stringify;

const service = newIssuer('did:web:service.example');
const { receipts, processProvenance } = makeProcess(issuer);
const { files, evidenceChain, receiptFor } = makeEvidence(3);
const disclosure = makeDisclosure('x-note', 'Disclosed');
const token = `${makeCpoe(issuer, { subject: { processProvenance, evidenceChain, _sd: [disclosure.digest] } })}~${disclosure.text}`;
const drop = {
  token,
  scan: json(SOURCE),
  steps: json(receipts),
  evidence: files[0]!.trim(),
  receipt: json(receiptFor(2)),
  log: makeLogReceipt(service, token),
  attestation: makeAttestation(service, issuer),
  envelope: makeEnvelope(issuer),
  did: issuer.didJson(),
};
const options = {
  ...trusting(issuer.didJson(), service.didJson()),
  policy: { path: 'policy', data: '{"requireInputBinding":true,"requireReceipts":true,"requireEvidenceChain":true}' },
};
const { envelope, ...withoutEnvelope } = drop;

const edits = fc.tuple(fc.nat(), fc.constantFrom('', 'Z', '7', '"', '.', '~', '{', ',', '\0', 'é'));
function edited(text: string, [pick, character]: [number, string]) {
  const at = pick % text.length;
  return text.slice(0, at) + character + text.slice(at + 1);
}

test('the drop is sound before it is edited', async () => {
  expect(await outcome(withoutEnvelope, options)).toBe('VERIFIED');
});

test.each(['token', 'scan', 'evidence'] as const)('no edit of %s stays VERIFIED', async (name) => {
  const property = fc.asyncProperty(edits, async (edit) => {
    const text = edited(drop[name], edit);
    fc.pre(text !== drop[name]);
    expect(await outcome({ ...withoutEnvelope, [name]: text }, options)).not.toMatch(/^VERIFIED|engine\.error/);
  });
  await fc.assert(property, RUNS);
});

test('no edit of what an envelope signs stays VERIFIED', async () => {
  const end = envelope.indexOf(',"signature"');
  const property = fc.asyncProperty(edits, async (edit) => {
    const text = edited(envelope.slice(0, end), edit) + envelope.slice(end);
    fc.pre(text !== envelope);
    expect(await outcome({ text })).not.toMatch(/^VERIFIED|engine\.error/);
  });
  await fc.assert(property, RUNS);
});

test('no edit of another companion breaks the check', async () => {
  const names = fc.constantFrom('steps', 'receipt', 'log', 'attestation', 'did');
  const property = fc.asyncProperty(names, edits, async (name, edit) => {
    const files = { ...withoutEnvelope, [name]: edited(drop[name], edit) };
    expect(await outcome(files, { trust: service.trust })).not.toContain('engine.error');
  });
  await fc.assert(property, RUNS);
});

test('no shape of signed claims breaks the check', async () => {
  const value = fc.jsonValue({ maxDepth: 2 });
  const members = (names: string) => fc.dictionary(fc.constantFrom(...names.split(' ')), value, { maxKeys: 3 });
  const shapes = fc.record({
    header: members('alg kid crit'),
    claims: members('iss iat exp nbf jti vc'),
    vc: members('issuer type validFrom validUntil credentialSubject'),
    subject: members('scope summary provenance frameworks dependencies evidenceChain processProvenance extensions _sd'),
  });
  const property = fc.asyncProperty(shapes, async (shape) => {
    expect(await outcome({ ...withoutEnvelope, token: makeCpoe(issuer, shape) }, options)).not.toContain(
      'engine.error',
    );
  });
  await fc.assert(property, RUNS);
});
