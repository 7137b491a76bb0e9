// Payloads that are the claims of a CWT.
import { describe, expect, it } from 'vitest';
import { type Cbor, CborFloat } from '../../src/engine/encoding/cbor-value.ts';
import { writeCbor } from '../../src/engine/encoding/cbor-write.ts';
import { type Header, type SignOptions, keySigner, secondsOf, sign1 } from '../support/cose.ts';
import { check, outcomeOf, policyOf } from './support.ts';

const signer = keySigner();
const claims = (...entries: Header) => writeCbor(new Map(entries));
const outcome = (payload: Uint8Array, options?: SignOptions) =>
  outcomeOf({ m: sign1(signer, payload, options) }, signer.trust);
const [past, future] = [secondsOf('2026-01-01'), secondsOf('2027-01-01')];

it.each<[string, SignOptions]>([
  ['its typ', { contentType: 'application/octet-stream', protected: [[16, 'application/cwt']] }],
  ['its typ as a number', { contentType: 'application/octet-stream', protected: [[16, 61]] }],
  ['a content type that ends in +cwt', { contentType: 'application/eat+cwt; eat_profile=x' }],
  ['its shape', {}],
  ['its shape, as plain CBOR', { contentType: 'application/cbor' }],
])('a token that is known by %s expires', async (_, options) => {
  expect(await outcome(claims([1, 'XX'], [4, past]), options)).toBe('INVALID cose.expired');
  expect(await outcome(claims([1, 'XX'], [4, future]), options)).toBe('VERIFIED');
});

it('a token that is known by its shape expires when detached too', async () => {
  const payload = claims([4, past]);
  expect(await outcomeOf({ 'a.cose': sign1(signer, payload, { form: 'detached' }), a: payload }, signer.trust)).toBe(
    'INVALID cose.expired',
  );
});

it.each<[string, Uint8Array, SignOptions]>([
  ['a small number under the key 4', claims([1, 'sensor'], [4, 20]), {}],
  ['members of other types', claims([1, 7], [4, past]), {}],
  ['another content type', claims([4, past]), { contentType: 'application/senml+cbor' }],
])('a map with %s is no token', async (_, payload, options) => {
  expect(await outcome(payload, options)).toBe('VERIFIED');
});

it.each<[string, Header, Header, string]>([
  ['differ', [[1, 'a']], [[1, 'b']], 'INVALID cose.claims-differ'],
  ['differ deep inside', [[-9, [new Map([[1, 2]])]]], [[-9, [new Map([[1, 3]])]]], 'INVALID cose.claims-differ'],
  [
    'agree',
    [
      [1, 'a'],
      [4, future],
    ],
    [
      [1, 'a'],
      [2, 'x'],
      [4, new CborFloat(future)],
    ],
    'VERIFIED',
  ],
])('claims in the header and the payload that %s', async (_, header, payload, expected) => {
  expect(
    await outcome(claims(...payload), { contentType: 'application/cwt', protected: [[15, new Map(header)]] }),
  ).toBe(expected);
});

describe('an audience', () => {
  const meantFor = (audience?: Cbor) => {
    const message = sign1(signer, 'x', { protected: audience ? [[15, new Map([[3, audience]])]] : [] });
    return check({ message }, signer.trust, policyOf({ schema: 'sealcheck-policy/1', audience: 'staging' }));
  };

  it('is shown', async () => {
    const { report } = await meantFor(['staging', 'test']);
    expect(report.claims.audience).toEqual(['staging', 'test']);
    expect(report.exhibits[0]).toMatchObject({
      fields: expect.arrayContaining([{ label: 'Audience', value: 'staging, test' }]),
    });
  });

  it.each<[Cbor | undefined, string]>([
    ['staging', 'VERIFIED'],
    [['test', 'staging'], 'VERIFIED'],
    ['production', 'DENIED policy.audience'],
    [undefined, 'DENIED policy.audience'],
  ])('of %j under a policy', async (audience, expected) => {
    expect((await meantFor(audience)).outcome).toBe(expected);
  });
});
