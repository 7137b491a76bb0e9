// Ways in which a holder or a limited key might try to get past a limit.
import { expect, it } from 'vitest';
import { type Input, verify } from '../../src/node/library.ts';
import {
  WHILE_VALID,
  makeAttestation,
  makeCpoe,
  makeDisclosure,
  makeEvidence,
  newIssuer,
  usualSubject,
} from '../support/corsair.ts';
import { type Files, toInputs } from '../support/seals.ts';

const [issuer, root] = [newIssuer(), newIssuer('did:web:root.example')];
const limit = { frameworks: ['SOC2'] };
const limited = [{ path: 'did.json', data: issuer.didJson({ corsairScope: limit }) }];
const verdictOf = async (files: Files, trust: Input[]) =>
  (await verify(toInputs(files), { trust, at: WHILE_VALID })).verdict;

it('keeps a limit on frameworks where the CPOE withholds them', async () => {
  const { digest } = makeDisclosure('frameworks', usualSubject().frameworks);
  const cpoe = makeCpoe(issuer, { subject: { frameworks: undefined, _sd: [digest] } });
  expect(await verdictOf({ cpoe }, issuer.trust)).toBe('VERIFIED');
  expect(await verdictOf({ cpoe }, limited)).toBe('UNVERIFIED');
  const attested = { cpoe, attestation: makeAttestation(root, issuer, limit), 'did.json': issuer.didJson() };
  expect(await verdictOf(attested, root.trust)).toBe('UNVERIFIED');
});

it('keeps the user’s limits on a key that is attested under another name', async () => {
  const cpoe = makeCpoe(issuer, { header: { kid: `${issuer.did}#other` } });
  const files = { cpoe, attestation: makeAttestation(root, issuer), 'key.pem': issuer.pem };
  expect(await verdictOf(files, root.trust)).toBe('VERIFIED');
  expect(await verdictOf(files, [...limited, ...root.trust])).toBe('UNVERIFIED');
});

it('does not overlook a broken attestation beside a good one', async () => {
  const good = makeAttestation(root, issuer);
  const files = { cpoe: makeCpoe(issuer), good, broken: `${good.slice(0, -30)}.x` };
  expect(await verdictOf(files, [...issuer.trust, ...root.trust])).toBe('INVALID');
});

it('does not take the digest of several chains for one of their records', async () => {
  const { evidenceChain: chain } = makeEvidence(3, 4);
  const receipt = JSON.stringify({
    type: 'CorsairEvidenceReceipt',
    version: '1.0',
    recordHash: chain.chainDigest,
    chain,
    proof: [],
  });
  expect(
    await verdictOf({ cpoe: makeCpoe(issuer, { subject: { evidenceChain: chain } }), receipt }, issuer.trust),
  ).toBe('INVALID');
});
