import { describe, expect, it } from 'vitest';
import { readTrustFile } from '../../src/node/library.ts';
import {
  type TestCertificate,
  didOf,
  newAuthority,
  newCertificate,
  newCrl,
  newKeyPair,
} from '../support/certificates.ts';
import { type SignOptions, chainSigner, digestOf, keySigner, sign1 } from '../support/cose.ts';
import { check, outcomeOf } from './support.ts';

const root = newAuthority('Root');
const middle = newAuthority('Middle', root);
const leaf = newCertificate({ O: 'Example Org', CN: 'Signer' }, middle, {
  purposes: ['1.3.6.1.5.5.7.3.3'],
  altNames: [{ email: 'builds@example.com' }],
});
const signedBy = (certificate: TestCertificate, chain = certificate.chain, options?: SignOptions) => ({
  'a.cose': sign1(chainSigner(certificate, chain), 'hello', options),
});
const files = signedBy(leaf);
const entryOf = async ({ der }: TestCertificate) => (await readTrustFile('certificate', der))[0]!;
const links = ({ report }: Awaited<ReturnType<typeof check>>) =>
  report.exhibits.flatMap((exhibit) => (exhibit.kind === 'chain' ? exhibit.links.map(({ status }) => status) : []));

describe('a certificate chain', () => {
  it('may be trusted at its root, its middle, its leaf or its bare key', async () => {
    for (const anchor of [root, middle, leaf, keySigner({ keys: leaf.keys })]) {
      expect(await outcomeOf(files, anchor.trust)).toBe('VERIFIED');
    }
    expect(links(await check(files, root.trust))).toEqual(['pass', 'pass', 'trusted']);
  });

  it('gives no trust by itself, and offers its root', async () => {
    const { outcome, report } = await check({ ...files, 'root.pem': root.pem }, newAuthority('Root').trust);
    expect([outcome, report.nextStep?.action]).toEqual(['UNVERIFIED cose.trust', 'trust-signer']);
    expect(report.signers).toMatchObject([
      { standing: 'unknown', offer: { fingerprint: digestOf(root.der).toString('hex') } },
    ]);
    expect(report.signers[0]!.fingerprint).toBe(report.signers[0]!.offer!.fingerprint);
    expect(await outcomeOf(files, [report.signers[0]!.offer!])).toBe('VERIFIED');
  });

  it('is not trusted for carrying a trusted root that did not sign it', async () => {
    const stranger = newCertificate('Signer', newAuthority('Elsewhere'));
    expect(await outcomeOf(signedBy(stranger, [stranger, middle, root]), root.trust)).toBe('UNVERIFIED cose.trust');
    const forged = newCertificate('Signer', newAuthority('Middle'));
    expect(await outcomeOf(signedBy(forged, [forged, middle, root]), root.trust)).toBe('INVALID x509.signature');
  });

  it('does not show a forged signer under the name of the trusted root', async () => {
    const forged = newCertificate('Signer', newAuthority('Middle'));
    const [shown] = (await check(signedBy(forged, [forged, middle, root]), root.trust)).report.signers;
    expect(shown).toMatchObject({ standing: 'unknown', fingerprint: digestOf(forged.der).toString('hex') });
    expect(shown).not.toHaveProperty('name');
  });

  it('does not account for a script that quotes one of its certificates', async () => {
    const { report } = await check({ ...files, 'install.sh': `echo hello\n${middle.pem}` }, root.trust);
    expect(report.coverage).toMatchObject([{ path: 'install.sh', status: 'not-covered' }]);
  });

  it('takes a missing link from the drop, and is not misled by a namesake', async () => {
    const short = signedBy(leaf, [leaf]);
    expect(await outcomeOf({ ...short, 'ca.cer': middle.der }, root.trust)).toBe('VERIFIED');
    expect(await outcomeOf({ ...short, 'ca.cer': newAuthority('Middle', root).der }, root.trust)).toBe(
      'UNVERIFIED cose.trust',
    );
  });

  it('is bound by the trusted copy of a certificate, not by one that the signer made anew', async () => {
    const pinned = newCertificate('Pinned', undefined, { notAfter: '2025-01-01' });
    const renewed = newCertificate('Anyone', undefined, { keys: pinned.keys });
    expect(await outcomeOf(signedBy(renewed), pinned.trust)).toBe('INVALID x509.expired');
  });

  it('takes a sound path where another has expired', async () => {
    const old = newAuthority('Root', undefined, { keys: root.keys, notAfter: '2025-01-01' });
    expect(await outcomeOf(files, [...old.trust, ...root.trust])).toBe('VERIFIED');
  });

  it('marks the expired link, and lets the user choose the time', async () => {
    const expired = signedBy(newCertificate('Signer', middle, { notAfter: '2026-01-01' }), undefined, {
      issuedAt: '2025-06-01',
    });
    const result = await check(expired, root.trust);
    expect([result.outcome, result.report.nextStep?.action]).toEqual(['INVALID x509.expired', 'choose-time']);
    expect(links(result)).toEqual(['fail', 'pass', 'trusted']);
    expect(await outcomeOf(expired, root.trust, { at: new Date('2026-01-01') })).toBe('VERIFIED');
  });

  it('does not lead with expiry where the file was altered too', async () => {
    const expired = signedBy(newCertificate('Signer', middle, { notAfter: '2026-01-01' }), undefined, {
      form: 'envelope',
    });
    expect(await outcomeOf({ ...expired, a: 'other' }, root.trust)).toBe('INVALID cose.digest x509.expired');
  });

  it('cannot rest on SHA-1 or a short RSA key, nor on a leaf that may not sign', async () => {
    const rsa = newAuthority('RSA', root, { keys: newKeyPair('RSA') });
    const weak = newKeyPair('RSA-1024');
    for (const [certificate, outcome] of [
      [newCertificate('Signer', rsa, { signature: 'sha1' }), 'UNVERIFIED x509.unsupported'],
      [newCertificate('Signer', newAuthority('Weak', root, { keys: weak })), 'UNVERIFIED x509.unsupported'],
      [newCertificate('Signer', root, { keys: weak }), 'UNVERIFIED cose.key-type'],
      [newCertificate('Signer', root, { keyUsage: ['keyAgreement'] }), 'INVALID x509.key-usage'],
    ] as const) {
      expect(await outcomeOf(signedBy(certificate), root.trust)).toBe(outcome);
    }
  });

  it('ends its search among authorities that all sign one another', async () => {
    const peers = Array.from({ length: 9 }, () => newAuthority('Mesh'));
    const mesh = peers.flatMap(({ keys }) => peers.map((issuer) => newAuthority('Mesh', issuer, { keys }).der));
    const signer = newCertificate('Signer', peers[0]);
    expect(await outcomeOf(signedBy(signer, [signer], { unprotected: [[32, mesh]] }), root.trust)).toBe(
      'UNVERIFIED cose.trust',
    );
  });
});

describe('thumbprints and bags', () => {
  const bare = keySigner({ keys: leaf.keys, kid: null });
  const thumbprint = (certificate: TestCertificate): SignOptions['protected'] => [
    [34, [-16, digestOf(certificate.der)]],
  ];

  it('find the signer', async () => {
    const bag = sign1(bare, 'x', { unprotected: [[32, [middle.der, newCertificate('Stray', middle).der, leaf.der]]] });
    const named = sign1(bare, 'x', { protected: thumbprint(leaf) });
    expect(await outcomeOf({ bag }, root.trust)).toBe('VERIFIED');
    expect(await outcomeOf({ named }, root.trust)).toBe('UNVERIFIED cose.certificate-missing');
    expect(await outcomeOf({ named, 'chain.pem': leaf.pem + middle.pem }, root.trust)).toBe('VERIFIED');
  });

  it('take the sound one of several certificates for the key, in any order', async () => {
    const reissued = (issuer?: TestCertificate, notAfter?: string) =>
      newCertificate('Signer', issuer, { keys: leaf.keys, notAfter });
    for (const other of [reissued(middle, '2025-01-01'), reissued()]) {
      for (const both of [
        [other, leaf],
        [leaf, other],
      ]) {
        const bag = sign1(bare, 'x', { unprotected: [[32, [...both, middle].map(({ der }) => der)]] });
        const dropped = { a: sign1(bare, 'x'), 'all.pem': [...both, middle].map(({ pem }) => pem).join('') };
        expect([await outcomeOf({ bag }, root.trust), await outcomeOf(dropped, root.trust)]).toEqual([
          'VERIFIED',
          'VERIFIED',
        ]);
      }
    }
  });

  it('report the certificate that has only expired, where the others are worse', async () => {
    const expired = newCertificate('Signer', middle, { keys: leaf.keys, notAfter: '2025-01-01' });
    const untrusted = newCertificate('Signer', undefined, { keys: leaf.keys });
    const notForSigning = newCertificate('Signer', middle, { keys: leaf.keys, keyUsage: ['cRLSign'] });
    for (const worse of [untrusted, notForSigning]) {
      for (const both of [
        [expired, worse],
        [worse, expired],
      ]) {
        const bag = sign1(bare, 'x', { unprotected: [[32, [...both, middle].map(({ der }) => der)]] });
        expect(await outcomeOf({ bag }, root.trust)).toBe('INVALID x509.expired');
      }
    }
  });

  it('do not let an unsound certificate hide a revoked one', async () => {
    const expired = newCertificate('Signer', middle, { keys: leaf.keys, notAfter: '2025-01-01' });
    const bag = sign1(bare, 'x', { unprotected: [[32, [expired.der, leaf.der, middle.der]]] });
    const revoking = [...root.trust, ...newCrl(middle, [leaf]).trust];
    expect(await outcomeOf({ bag }, [...bare.trust, ...revoking])).toBe('INVALID x509.revoked');
    expect(await outcomeOf({ bag }, [...root.trust, ...newCrl(middle, [expired]).trust])).toBe('VERIFIED');
  });

  it('let no other certificate for the key stand in for the one that a thumbprint names', async () => {
    const other = newCertificate('Someone else', root, { keys: leaf.keys });
    const named = sign1(bare, 'x', { protected: thumbprint(leaf) });
    const bagged = sign1(bare, 'x', { protected: thumbprint(leaf), unprotected: [[32, other.der]] });
    for (const drop of [
      { named, 'other.pem': other.pem },
      { bagged, 'key.jwk': bare.trust[0]!.data },
    ]) {
      expect(await outcomeOf(drop, root.trust)).toBe('UNVERIFIED cose.certificate-missing cose.trust');
    }
    for (const { trust } of [other, bare]) expect(await outcomeOf({ named }, trust)).toBe('VERIFIED');
  });

  it('must agree with the chain', async () => {
    expect(await outcomeOf(signedBy(leaf, undefined, { protected: thumbprint(middle) }), root.trust)).toBe(
      'INVALID cose.thumbprint',
    );
  });
});

describe('revocation', () => {
  it('by a list holds under any anchor', async () => {
    for (const anchor of [root, leaf, keySigner({ keys: leaf.keys })]) {
      expect((await check(files, [...anchor.trust, ...newCrl(middle, [leaf]).trust])).outcome).toMatch(
        /^INVALID x509.revoked/,
      );
    }
    expect(await outcomeOf(files, [...root.trust, ...newCrl(root, [middle]).trust])).toBe('INVALID x509.revoked');
  });

  it('by a list holds where the list is merely dropped', async () => {
    const { outcome, report } = await check({ ...files, 'ca.crl': newCrl(middle, [leaf]).der }, root.trust);
    expect([outcome, report.files]).toEqual(['INVALID x509.revoked', ['a.cose', 'ca.crl']]);
  });

  it('counts a list only for the authority that signed it', async () => {
    const { outcome, omitted } = await check(files, [...root.trust, ...newCrl(newAuthority('Middle'), [leaf]).trust]);
    expect(outcome).toBe('VERIFIED');
    expect(omitted).toContain('x509.revocation');
  });

  it('says whether every certificate was checked against a fresh list', async () => {
    const gaps = async (nextUpdate: string) => {
      const { omitted } = await check(files, [
        ...root.trust,
        ...newCrl(root, []).trust,
        ...newCrl(middle, [], { nextUpdate }).trust,
      ]);
      return omitted.filter((code) => code.startsWith('x509'));
    };
    expect(await gaps('2027-01-01')).toEqual([]);
    expect(await gaps('2026-01-01')).toEqual(['x509.revocation-stale']);
  });

  it('by the user holds for any certificate on the path, and for the bare key', async () => {
    const [key] = await readTrustFile('key', Buffer.from(keySigner({ keys: leaf.keys }).trust[0]!.data));
    for (const entry of [await entryOf(middle), await entryOf(leaf), key!]) {
      expect(await outcomeOf(files, [...root.trust, { ...entry, revoked: true }])).toBe('INVALID cose.trust');
    }
    expect(await outcomeOf(files, [{ ...(await entryOf(root)), role: 'log' }])).toBe('UNVERIFIED cose.trust');
  });
});

describe('a did:x509 issuer', () => {
  it.each([
    [didOf(root, 'subject:CN:Signer:O:Example%20Org'), 'VERIFIED'],
    [didOf(middle, 'eku:1.3.6.1.5.5.7.3.3', 'san:email:builds%40example.com#0'), 'VERIFIED'],
    [didOf(root, 'subject:CN:signer'), 'INVALID cose.did'],
    [didOf(root, 'subject:O:Example Org'), 'INVALID cose.did'],
    [didOf(root, 'subject:CN:%FF'), 'INVALID cose.did'],
    [didOf(root, 'subject:CN:Signer', 'eku:1.3.6.1.5.5.7.3'), 'INVALID cose.did'],
    [didOf(root, 'san:dns:builds%40example.com'), 'INVALID cose.did'],
    [didOf(root, 'constructor:x'), 'INVALID cose.did'],
    [didOf(leaf, 'subject:CN:Signer'), 'INVALID cose.did'],
    [didOf(root), 'INVALID cose.did'],
  ])('%# must fit the chain', async (issuer, outcome) => {
    expect(await outcomeOf(signedBy(leaf, undefined, { issuer }), root.trust)).toBe(outcome);
  });

  it('cannot be claimed without a chain', async () => {
    const signer = keySigner();
    const claimed = sign1(signer, 'x', { issuer: didOf(root, 'subject:CN:Signer') });
    expect(await outcomeOf({ claimed }, signer.trust)).toBe('INVALID cose.did');
  });

  it('is unconfirmed, not forged, where it pins a self-signed signer', async () => {
    const own = newCertificate('Own');
    const issuer = didOf(own, 'subject:CN:Own');
    expect(await outcomeOf(signedBy(own, undefined, { issuer }), own.trust)).toBe('PARTIAL cose.did-self-signed');
  });
});
