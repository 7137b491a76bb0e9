// Corsair's files with a Receiz seal on them: each kind of evidence gets its own verdict.
import { expect, test } from 'vitest';
import { SOURCE, alterCpoe, makeCpoe, makeEnvelope, makeEvidence } from '../support/corsair.ts';
import { join, sealJson, sealTrailer } from '../support/receiz-carriers.ts';
import { newRoot } from '../support/receiz.ts';
import type { Files } from '../support/seals.ts';
import { check, issuer } from './outcome.ts';

const root = newRoot();
const sealed = (text: string) => sealTrailer(root, text);
const cpoe = makeCpoe(issuer);

async function reportsOn(files: Files, trust = [...issuer.trust, ...root.trust]) {
  return (await check(files, { trust })).reports.map(({ format, verdict }) => `${format} ${verdict}`);
}

test.each([cpoe, makeEnvelope(issuer)])('a trailer is no part of the CPOE (%#)', async (text) => {
  expect(await reportsOn({ file: sealed(text) })).toEqual(['receiz VERIFIED', 'corsair VERIFIED']);
});

test('neither vouches for the other', async () => {
  expect(await reportsOn({ file: sealed(cpoe) }, issuer.trust)).toEqual(['receiz UNVERIFIED', 'corsair VERIFIED']);
  expect(await reportsOn({ file: sealed(cpoe) }, root.trust)).toEqual(['receiz VERIFIED', 'corsair UNVERIFIED']);
  const altered = sealed(alterCpoe(cpoe, ':75', ':99'));
  expect(await reportsOn({ altered })).toEqual(['receiz VERIFIED', 'corsair INVALID']);
});

test('nothing can be hidden in a trailer or behind one', async () => {
  const borrowed = sealed('other').subarray('other'.length);
  for (const file of [join(cpoe, borrowed), join(sealed(cpoe), 'more'), join(cpoe, borrowed, 'more')]) {
    expect((await check({ file }, { trust: [...issuer.trust, ...root.trust] })).verdict).toBe('INVALID');
  }
});

test('what follows a trailer is not dropped for having another seal around it', async () => {
  const { files, evidenceChain } = makeEvidence(3);
  const token = makeCpoe(issuer, { subject: { evidenceChain } });
  const evidence = sealJson(root, `${sealed(files[0]!)}{"sequence":4}\n`);
  expect(await reportsOn({ token, evidence })).toEqual(['receiz VERIFIED', 'corsair INVALID']);
});

test('a trailer is no part of a companion', async () => {
  const { files, evidenceChain } = makeEvidence(3);
  const token = makeCpoe(issuer, { subject: { evidenceChain } });
  const drop = { token, evidence: sealed(files[0]!), scan: sealed(JSON.stringify(SOURCE)), other: sealed('{"a":1}') };
  const { verdict, reports } = await check(drop, { trust: [...issuer.trust, ...root.trust] });
  expect(verdict).toBe('VERIFIED');
  expect(reports.at(-1)!.coverage).toMatchObject([
    { path: 'scan', status: 'match' },
    { path: 'evidence', status: 'match' },
  ]);
});

test('other sealed JSON is not taken for the source', async () => {
  expect(await reportsOn({ cpoe, other: sealed('{"a":1}') })).toEqual(['receiz VERIFIED', 'corsair VERIFIED']);
});
