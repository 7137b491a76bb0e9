// Each chain is judged twice, by Sealcheck and by `openssl verify`, and both must give the expected answer.
import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { AT, check } from '../cose/support.ts';
import {
  type AltName,
  type CertificateOptions,
  type TestCertificate,
  newAuthority,
  newCertificate,
  newCrl,
  newKeyPair,
} from '../support/certificates.ts';
import { chainSigner, sign1 } from '../support/cose.ts';
import { folderWith } from '../support/folders.ts';
import { seeded } from '../support/property.ts';

const ANY = '2.5.29.32.0';
const [P, Q] = ['2.999.7', '2.999.8'];

/** From the root down. The last options are the leaf's. */
function chainOf(levels: CertificateOptions[]) {
  return levels.reduce<TestCertificate | undefined>((issuer, options, index) => {
    const make = index === levels.length - 1 ? newCertificate : newAuthority;
    return make({ O: 'Example Org', CN: `Level ${index}` }, issuer, options);
  }, undefined)!;
}

function opensslAccepts(leaf: TestCertificate, crls: string[]) {
  const cwd = folderWith({
    'leaf.pem': leaf.pem,
    'all.pem': leaf.chain.map(({ pem }) => pem).join(''),
    'root.pem': leaf.chain.at(-1)!.pem + crls.join(''),
  });
  const options = `-no-CApath -no-CAstore -CAfile root.pem -untrusted all.pem -attime ${AT.getTime() / 1000} -policy_check -policy ${ANY}`;
  const args = ['verify', ...options.split(' '), ...(crls.length > 0 ? ['-crl_check_all'] : []), 'leaf.pem'];
  const { status, error, stderr } = spawnSync('openssl', args, { cwd, encoding: 'utf8' });
  if (error) throw error;
  if (status !== 0) expect(stderr).toContain('verification failed');
  return status === 0;
}

async function judgeTwice(leaf: TestCertificate, crls: string[] = []) {
  const signer = chainSigner(leaf);
  const { outcome } = await check({ 'a.cose': sign1(signer, 'x') }, [
    ...signer.trust,
    ...crls.map((data) => ({ path: 'crl', data })),
  ]);
  expect(outcome === 'VERIFIED', outcome).toBe(opensslAccepts(leaf, crls));
  return outcome;
}

const rsa = newKeyPair('RSA');

describe('path validation agrees with OpenSSL', () => {
  it.each<[string, CertificateOptions[], string?]>([
    ['a plain chain', [{}, {}, {}]],
    ['RSA, with PKCS #1 and PSS', [{ keys: rsa }, { keys: newKeyPair('RSA') }, { signature: 'pss' }]],
    [
      'other curves',
      (['P-521', 'Ed448', 'P-384', 'Ed25519', 'P-256'] as const).map((kind) => ({ keys: newKeyPair(kind) })),
    ],
    ['a damaged signature', [{}, { signature: 'damaged' }, {}], 'signature'],
    ['an expired leaf', [{}, { notAfter: '2026-05-31' }], 'expired'],
    ['an expired root', [{ notAfter: '2026-05-31' }, {}], 'expired'],
    ['an early intermediate', [{}, { notBefore: '2026-06-02' }, {}], 'not-yet-valid'],
    ['an issuer that is no authority', [{}, { ca: false }, {}], 'not-ca'],
    ['an issuer without basic constraints', [{}, { ca: null }, {}], 'not-ca'],
    ['an issuer that may not sign certificates', [{}, { keyUsage: ['cRLSign'] }, {}], 'key-usage'],
    ['an issuer without key usage', [{}, { keyUsage: null }, {}]],
    ['a path of just the allowed length', [{ pathLength: 1 }, { pathLength: 0 }, {}]],
    ['a path too long for its root', [{ pathLength: 0 }, {}, {}], 'path-length'],
    ['a path too long for an intermediate', [{}, { pathLength: 0 }, { pathLength: 5 }, {}], 'path-length'],
    ['an unknown plain extension', [{}, { unknownExtension: 'plain' }]],
    ['an unknown critical extension', [{}, { unknownExtension: 'critical' }, {}], 'critical-extension'],
    ['a demanded policy', [{}, { requireExplicitPolicy: 0, policies: [P] }, { policies: [P] }]],
    ['another policy', [{}, { requireExplicitPolicy: 0, policies: [P] }, { policies: [Q] }], 'policy'],
    ['a mapped policy', [{}, { requireExplicitPolicy: 0, policies: [P], policyMappings: [[P, Q]] }, { policies: [Q] }]],
    [
      'a barred wildcard policy',
      [{}, { requireExplicitPolicy: 0, policies: [P], inhibitAnyPolicy: 0 }, { policies: [ANY] }],
      'policy',
    ],
    ['a subject in its subtree', [{ permitted: [{ directory: { O: 'EXAMPLE  org' } }] }, {}, {}]],
    ['a subject outside it', [{ permitted: [{ directory: { O: 'Other' } }] }, {}], 'name-constraints'],
  ])('on %s', async (_, levels, problem) => {
    expect(await judgeTwice(chainOf(levels))).toBe(problem ? `INVALID x509.${problem}` : 'VERIFIED');
  });

  it.each<[AltName, AltName, boolean]>([
    [{ dns: 'example.com' }, { dns: 'A.Example.com' }, true],
    [{ dns: 'example.com' }, { dns: 'example.com' }, true],
    [{ dns: 'example.com' }, { dns: 'badexample.com' }, false],
    [{ dns: '.example.com' }, { dns: 'example.com' }, false],
    [{ email: 'example.com' }, { email: 'a@EXAMPLE.com' }, true],
    [{ email: 'example.com' }, { email: 'a@b.example.com' }, false],
    [{ email: '.example.com' }, { email: 'a@b.example.com' }, true],
    [{ email: 'a@example.com' }, { email: 'A@example.com' }, false],
    [{ uri: '.example.com' }, { uri: 'https://a.example.com:8443/x' }, true],
    [{ uri: 'example.com' }, { uri: 'https://other.test/example.com' }, false],
    [{ ip: 'c0000200ffffff00' }, { ip: 'c0000207' }, true],
    [{ ip: 'c0000200ffffff00' }, { ip: 'c0000307' }, false],
  ])('on whether %j holds %j', async (base, name, isWithin) => {
    const passes = async (limit: CertificateOptions) =>
      (await judgeTwice(chainOf([{}, limit, { altNames: [name] }]))) === 'VERIFIED';
    expect([await passes({ permitted: [base] }), await passes({ excluded: [base] })]).toEqual([isWithin, !isWithin]);
  });

  it('on an authority that renews its own key', async () => {
    const renewed = newAuthority('Middle', newAuthority('Middle', newAuthority('Root'), { pathLength: 0 }));
    expect(await judgeTwice(newCertificate('Signer', renewed))).toBe('VERIFIED');
  });

  it('on revocation', async () => {
    const leaf = chainOf([{}, {}, {}]);
    const [, middle, root] = leaf.chain as [TestCertificate, TestCertificate, TestCertificate];
    const under = (byRoot: TestCertificate[], byMiddle: TestCertificate[]) =>
      judgeTwice(leaf, [newCrl(root, byRoot).pem, newCrl(middle, byMiddle).pem]);
    expect(await under([leaf], [middle])).toBe('VERIFIED');
    expect(await under([], [leaf])).toBe('INVALID x509.revoked');
    expect(await under([middle], [])).toBe('INVALID x509.revoked');
  });

  it('on chains drawn at random', { timeout: 600_000 }, async () => {
    const rarely = <T>(...values: T[]) =>
      fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: fc.constantFrom(...values) });
    const policies = fc.constantFrom([P], [P, Q], [Q], [ANY], [ANY], undefined);
    const names = [[{ dns: 'example.com' }], [{ dns: 'a.example.com' }], [{ dns: 'b.test' }, { dns: 'a.example.com' }]];
    const authority = fc.record({
      policies,
      pathLength: rarely(0, 1, 2),
      permitted: rarely(...names),
      excluded: rarely([{ dns: 'b.test' }]),
      requireExplicitPolicy: fc.constantFrom(0, 1, 2, undefined),
      inhibitAnyPolicy: rarely(0, 1),
      inhibitPolicyMapping: rarely(0, 1),
      policyMappings: rarely<[string, string][]>([[P, Q]]),
    });
    const leaf = fc.record({ policies, altNames: fc.constantFrom(...names) });
    const verdicts = new Set<boolean>();
    const property = fc.asyncProperty(fc.array(authority, { maxLength: 3 }), leaf, async (middle, last) => {
      // Where OpenSSL departs from the RFC: see the last test.
      const mapsAny = middle.some(({ policies, policyMappings }) => policyMappings && policies?.includes(ANY));
      fc.pre(!mapsAny || middle.every(({ inhibitAnyPolicy }) => inhibitAnyPolicy === undefined));
      verdicts.add((await judgeTwice(chainOf([{}, ...middle, last]))) === 'VERIFIED');
    });
    await fc.assert(property, seeded(25));
    expect(verdicts.size).toBe(2);
  });
});

it('does not let a mapping revive an inhibited anyPolicy (RFC 5280, 6.1.3 d), though OpenSSL does', async () => {
  const inhibiting = { policies: [P], requireExplicitPolicy: 0, inhibitAnyPolicy: 0 };
  const signer = chainSigner(
    chainOf([{}, inhibiting, { policies: [ANY], policyMappings: [[P, Q]] }, { policies: [Q] }]),
  );
  expect((await check({ 'a.cose': sign1(signer, 'x') }, signer.trust)).outcome).toBe('INVALID x509.policy');
});
