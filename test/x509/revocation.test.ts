import { randomBytes } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { check, outcomeOf } from '../cose/support.ts';
import {
  type CrlOptions,
  type TestCertificate,
  newAuthority,
  newCertificate,
  newCrl,
} from '../support/certificates.ts';
import { chainSigner, sign1 } from '../support/cose.ts';
import { newKey, sealRun } from '../support/seals.ts';

const root = newAuthority('Root');
const authority = newAuthority('Authority', root);
const leaf = newCertificate('Signer', authority);
const message = sign1(chainSigner(leaf), 'text');
const REVOKED = 'INVALID x509.revoked';

describe('a list under another key of the authority’s name', () => {
  const stranger = newAuthority('Other root');
  const crossSigned = newAuthority('Authority', stranger, { keys: authority.keys });
  const forLists = { ca: false, keyUsage: ['cRLSign' as const] };

  it.each<[string, TestCertificate, string]>([
    ['a new key under the same root', newAuthority('Authority', root), REVOKED],
    ['a new key that the old one certified', newAuthority('Authority', authority), REVOKED],
    ['a key kept for lists', newCertificate('Authority', root, forLists), REVOKED],
    ['a key that may not sign lists', newCertificate('Authority', root), 'VERIFIED'],
    ['a key that nothing certified', newAuthority('Authority'), 'VERIFIED'],
    ['a key that a customer certified', newCertificate('Authority', leaf, forLists), 'VERIFIED'],
    ['a key under a stranger who also certified the authority', newAuthority('Authority', stranger), 'VERIFIED'],
  ])('%s', async (_, signer, expected) => {
    const files = { message, 'others.pem': signer.pem + stranger.pem + crossSigned.pem };
    expect(await outcomeOf(files, [...root.trust, ...newCrl(signer, [leaf]).trust])).toBe(expected);
  });
});

it('takes no list from a key that is itself revoked', async () => {
  const stolen = newAuthority('Authority', root);
  const trust = [root, newCrl(root, [stolen]), newCrl(stolen, [])].flatMap((each) => each.trust);
  const { verdict, omitted } = await check({ message, 'other.pem': stolen.pem }, trust);
  expect([verdict, omitted.includes('x509.revocation')]).toEqual(['VERIFIED', true]);
});

describe('a certificate on hold', () => {
  const hold = newCrl(authority, [leaf], { reason: 'certificateHold', thisUpdate: '2025-04-01' });
  const list = (listed: TestCertificate[], options: CrlOptions, signer = authority) =>
    newCrl(signer, listed, { thisUpdate: '2025-05-01', ...options });

  it.each([
    ['a later list without it', list([], {}), 'VERIFIED'],
    ['a delta that removes it', list([leaf], { reason: 'removeFromCRL', isDelta: true }), 'VERIFIED'],
    ['a later list that repeats it', list([leaf], { reason: 'certificateHold' }), REVOKED],
    ['an earlier list without it', list([], { thisUpdate: '2025-03-01' }), REVOKED],
    ['a delta that is silent on it', list([], { isDelta: true }), REVOKED],
    ['a forged later list', list([], {}, newAuthority('Authority')), REVOKED],
  ])('with %s', async (_, other, expected) => {
    expect(await outcomeOf({ message, 'hold.crl': hold.der }, [...root.trust, ...other.trust])).toBe(expected);
  });

  it('is the only kind that a later list releases', async () => {
    const lists = [list([leaf], { reason: 'keyCompromise', thisUpdate: '2025-04-01' }), list([], {})];
    expect(await outcomeOf({ message }, [...root.trust, ...lists.flatMap(({ trust }) => trust)])).toBe(REVOKED);
  });
});

it('tells the serial number 255 from -1', async () => {
  const signer = newCertificate('Signer', root, { serial: Uint8Array.of(0, 0xff) });
  const outcomeListing = (...serial: number[]) =>
    outcomeOf({ m: sign1(chainSigner(signer), 'x') }, [
      ...root.trust,
      ...newCrl(root, [{ serial: Uint8Array.from(serial) }]).trust,
    ]);
  expect([await outcomeListing(0xff), await outcomeListing(0, 0xff)]).toEqual(['VERIFIED', REVOKED]);
});

describe('a dropped list', () => {
  const UNREAD = 'PARTIAL x509.revocation-unreadable';
  const unusable = (issuer: TestCertificate) => newCrl(issuer, [leaf], { unknownEntryExtension: true });
  const others = Array.from({ length: 10_000 }, () => ({ serial: Buffer.concat([Uint8Array.of(2), randomBytes(15)]) }));

  it.each([
    ['with entries that are not understood', 'list.crl', unusable(authority).der, UNREAD],
    ['the same under any name', 'list.txt', unusable(authority).pem, UNREAD],
    ['the same from another authority', 'list.crl', unusable(newAuthority('Other')).der, 'VERIFIED'],
    ['that is cut off', 'list.crl', newCrl(authority, [leaf]).der.subarray(0, 90), UNREAD],
    ['that is large', 'list.crl', newCrl(authority, [...others, leaf]).der, REVOKED],
  ])('%s', async (_, name, data, expected) => {
    expect(await outcomeOf({ message, [name]: data }, root.trust)).toBe(expected);
  });

  it('is named with its fault, in any format', async () => {
    const key = newKey();
    const trust = [...key.trust, ...newCertificate('Lab', authority, { keys: key.pair }).trust];
    const { verdict, report } = await check(
      { ...(await sealRun(key)).files, 'list.crl': unusable(authority).der },
      trust,
    );
    expect([verdict, report.summary]).toEqual([
      'PARTIAL',
      expect.stringMatching(/list\.crl.*entries that Sealcheck does not know/),
    ]);
  });
});
