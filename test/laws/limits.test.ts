// Every limit on a key, against every format.
import { describe, expect, it } from 'vitest';
import { Verifier } from '../../src/engine/verifier.ts';
import { type TrustEntry, readTrustFile, verify } from '../../src/node/library.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { newAuthority, newCertificate, newCrl } from '../support/certificates.ts';
import { PULSE } from '../support/receiz.ts';
import { toInputs } from '../support/seals.ts';
import { makeVeridex } from '../support/veridex.ts';
import { CHECKED, DID, FORMATS, type Format, KID, SIGNED, bestVerdict, jwkOf, keyFor } from './formats.ts';

const key = keyFor('limits');
const entriesIn = (data: string | Uint8Array) => readTrustFile('trust', Buffer.from(data));
const jwk = async (members = {}) => (await entriesIn(JSON.stringify(jwkOf(key, members))))[0]!;
async function didDocument(method = {}, document = {}, did = DID) {
  const verificationMethod = [{ id: KID, publicKeyJwk: jwkOf(key), ...method }];
  return (await entriesIn(JSON.stringify({ id: did, verificationMethod, assertionMethod: [KID], ...document })))[0]!;
}

const plain = await jwk();
const [bare] = await entriesIn(key.pem);
const [before, then, after] = [-1000, 0, 1000].map((shift) => new Date(+SIGNED + shift).toISOString());
const authority = newAuthority('Authority');
const certificate = newCertificate('Signer', authority, { keys: key.pair });
const listing = async (...revoked: (typeof certificate)[]) =>
  (await Promise.all([authority.der, certificate.der, newCrl(authority, revoked).der].map(entriesIn))).flat();

/** The verdict under a limit. Undefined where the limit does not bind that format. */
type Expected = (format: Format) => 'INVALID' | 'UNVERIFIED' | undefined;
const stands: Expected = () => undefined;
const fails: Expected = () => 'INVALID';
const lapses: Expected = () => 'UNVERIFIED';
const only =
  (binds: (format: Format) => unknown, expected: Expected): Expected =>
  (format) =>
    binds(format) ? expected(format) : undefined;
const isCorsair = ({ vendor }: Format) => vendor === 'corsair';
const isReceiz = ({ vendor }: Format) => vendor === 'receiz';

const LIMITS: [string, TrustEntry[], Expected][] = [
  ['no limit', [plain], stands],
  ['a bare key', [bare!], stands],
  ['a DID document', [await didDocument()], stands],
  ['revoked', [{ ...plain, revoked: true }], fails],
  ['revoked in one of two entries', [plain, { ...bare!, revoked: true }], fails],
  ['revoked in another role', [plain, { ...plain, role: 'log', revoked: true }], fails],
  ['revoked by its DID document', [plain, await didDocument({ revoked: before })], fails],
  ['revoked by a list', [plain, ...(await listing(certificate))], fails],
  ['not on a list', [plain, ...(await listing())], stands],
  ['trusted for that very second', [{ ...plain, validFrom: then, validUntil: then }], stands],
  ['trusted from later', [{ ...plain, validFrom: after }], fails],
  ['trusted until earlier', [{ ...plain, validUntil: before }], fails],
  ['trusted until earlier in one of two entries', [bare!, { ...plain, validUntil: before }], fails],
  ['trusted until a bound that is no date', [{ ...plain, validUntil: 'soon' }], fails],
  [
    'trusted in two periods',
    [
      { ...plain, validUntil: before },
      { ...bare!, validFrom: then },
    ],
    stands,
  ],
  ['expired by its DID document', [await didDocument({ expires: before })], fails],
  ['only a log', [{ ...plain, role: 'log' }], only(({ role }) => role !== 'log', lapses)],
  ['only an issuer', [{ ...plain, role: 'issuer' }], only(({ role }) => role !== 'issuer', lapses)],
  [
    'in each role, in an entry of its own',
    [
      { ...plain, role: 'issuer' },
      { ...plain, role: 'log' },
      { ...plain, role: 'timestamps' },
    ],
    stands,
  ],
  ['for encryption, as an earlier release stored it', [bare!, { ...plain, attributes: { use: 'enc' } }], lapses],
  ['for other operations', [bare!, await jwk({ key_ops: ['deriveKey'] })], lapses],
  ['for verifying', [await jwk({ key_ops: ['verify'], use: 'sig' })], stands],
  ['for another algorithm', [bare!, await jwk({ alg: 'ES256' })], lapses],
  ['for its own algorithm', [await jwk({ alg: 'EdDSA' })], stands],
  ['for RSA-PSS alone', [{ ...plain, attributes: { pssOnly: true } }], lapses],
  ['left out of assertionMethod', [bare!, await didDocument({}, { assertionMethod: [] })], lapses],
  ['with no assertionMethod', [await didDocument({}, { assertionMethod: undefined })], only(isCorsair, lapses)],
  [
    'of another DID',
    [bare!, await didDocument({}, {}, 'did:web:other.example')],
    only(({ namesDid }) => namesDid, lapses),
  ],
  ['of two DIDs', [await didDocument(), await didDocument({}, {}, 'did:web:other.example')], stands],
  ['for other purposes', [await didDocument({ corsairScope: { purpose: ['audit'] } })], only(isCorsair, lapses)],
  ['for other frameworks', [await didDocument({ corsairScope: { frameworks: ['PCI'] } })], only(isCorsair, lapses)],
  ['active from a later pulse', [plain, await jwk({ activeFromPulse: PULSE + 1 })], only(isReceiz, fails)],
  ['retired at an earlier pulse', [plain, await jwk({ retiredAtPulse: PULSE - 1 })], only(isReceiz, lapses)],
];

describe.each(FORMATS)('$name', async (format) => {
  const inputs = toInputs(await format.deliver(key, { 'scan.json': '{"score":1}' }));
  // One verifier reads each file once, as the app does when the trust changes.
  const verifier = new Verifier(nodePlatform);
  const roots = format.root ? await entriesIn(format.root) : [];

  it.each(LIMITS)('under a key that is: %s', async (_, entries, expected) => {
    for (const trust of [entries, entries.toReversed()]) {
      expect((await verifier.verify(inputs, { trust: [...trust, ...roots], at: CHECKED })).verdict).toBe(
        expected(format) ?? bestVerdict(format),
      );
    }
  });

  it('is UNVERIFIED where its key merely comes along', async () => {
    const own = { path: 'key.jwk', data: JSON.stringify(jwkOf(key)) };
    expect((await verify([...inputs, own], { trust: roots, at: CHECKED })).verdict).toBe('UNVERIFIED');
  });
});

it.each<[string, Partial<TrustEntry>[], string]>([
  ['no limit', [{}], 'PARTIAL'],
  ['revoked in one of two entries', [{}, { revoked: true }], 'UNVERIFIED'],
  ['trusted from later', [{ validFrom: '2026-04-01' }], 'UNVERIFIED'],
  ['trusted until earlier', [{}, { validUntil: '2026-02-01' }], 'UNVERIFIED'],
  ['only an issuer', [{ role: 'issuer' }], 'UNVERIFIED'],
])('a saved log root vouches as a key does: %s', async (_, limits, verdict) => {
  const { response, logRoot } = makeVeridex();
  const [root] = await entriesIn(JSON.stringify(logRoot));
  const trust = limits.map((limit) => ({ ...root!, ...limit }));
  expect((await verify(toInputs({ 'receipt.json': JSON.stringify(response) }), { trust })).verdict).toBe(verdict);
});
