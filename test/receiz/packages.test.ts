import { describe, expect, test } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { zip } from '../support/archives.ts';
import {
  FOLDER_MANIFEST,
  ROOT_MANIFEST,
  sealPackage,
  sealTrailer,
  withRootManifest,
} from '../support/receiz-carriers.ts';
import { newRoot } from '../support/receiz.ts';
import { verdicts } from '../support/results.ts';
import { type Files, toInputs, under, without } from '../support/seals.ts';
import { check, checkAll, edit, reportOn, root, verifyAll } from './check.ts';

const CONTENTS = { 'order.txt': 'Order 42', 'docs/café.txt': 'Total 1200' };
const files = sealPackage(root, CONTENTS);
const listOnly = without(files, /^manifest/);

test.each([
  ['loose files', files],
  ['a folder', under('delivery/', files)],
  ['a ZIP', { 'delivery.zip': zip(files) }],
  ['a stored ZIP with a top folder', { 'delivery.zip': zip(under('delivery/', files), { method: 0 }) }],
  ['a folder without its root manifest', without(files, /^manifest/)],
])('a package verifies as %s, in one report', async (_, drop) => {
  const { verdict, coverage, omissions } = await checkAll(drop);
  expect(verdict).toBe('VERIFIED');
  expect(coverage.filter(({ path }) => path.includes('sealed/')).map(({ status }) => status)).toEqual([
    'match',
    'match',
  ]);
  expect(omissions).not.toContain('receiz.unlisted');
});

test.each([
  ['a file absent', without(files, /order/), 'PARTIAL', 'receiz.package-absent'],
  ['its folder manifest absent', without(files, /_receiz/), 'PARTIAL', 'receiz.package-absent'],
  [
    'a file replaced by another sealed one',
    { ...files, 'sealed/order.txt': sealTrailer(root, 'Order 43') },
    'INVALID',
    'receiz.package-changed',
  ],
  [
    'a wrong code listed',
    sealPackage(root, CONTENTS, { listed: { code: 'ZZZZZZZZ' } }),
    'INVALID',
    'receiz.package-listing',
  ],
  [
    'files under an unknown root',
    sealPackage(root, CONTENTS, { sealer: newRoot('other') }),
    'UNVERIFIED',
    'receiz.trust',
  ],
  [
    'manifests under an unknown root',
    sealPackage(newRoot('other'), CONTENTS, { sealer: root }),
    'UNVERIFIED',
    'receiz.trust',
  ],
  [
    'a changed root manifest',
    { ...files, [ROOT_MANIFEST]: edit(files[ROOT_MANIFEST]!, /"sig":"[\w-]+","payload/, '"sig":"AAAA","payload') },
    'INVALID',
    'receiz.signature',
  ],
])('a package with %s', async (_, drop, verdict, code) => {
  expect(await checkAll(drop)).toMatchObject({ verdict, problems: [code] });
});

test('a root manifest must lead to a folder manifest', async () => {
  const { reports } = await verifyAll(sealPackage(root, CONTENTS, { listed: { sealedKind: '' } }));
  expect(reports[0]!.checks).toContainEqual(expect.objectContaining({ code: 'receiz.package-root', status: 'fail' }));
});

test('an unlisted file is named as not covered, in an archive too', async () => {
  const { verdict, coverage, notChecked } = await check(
    zip({ ...files, 'sealed/extra.txt': 'x', '.DS_Store': 'x' }),
    'a.zip',
  );
  expect(verdict).toBe('VERIFIED');
  expect(coverage).toContainEqual(expect.objectContaining({ path: 'a.zip/sealed/extra.txt', status: 'not-covered' }));
  expect(notChecked).toContainEqual(
    expect.objectContaining({ code: 'receiz.unlisted', files: ['a.zip/sealed/extra.txt'] }),
  );
});

test('an unlisted sealed file has a report of its own', async () => {
  const changed = edit(sealTrailer(root, 'Order 43'), '43', '44');
  expect(verdicts(await verifyAll({ ...files, 'sealed/extra.txt': changed }))).toEqual(['VERIFIED', 'INVALID']);
});

test('packages side by side do not lend each other files', async () => {
  const result = await verifyAll({
    ...under('a/', files),
    ...under('b/', without(files, /order/)),
    'c.zip': zip(files),
  });
  expect(result.reports.map(({ files: [first], verdict }) => `${first![0]} ${verdict}`).sort()).toEqual([
    'a VERIFIED',
    'b PARTIAL',
    'c VERIFIED',
  ]);
});

test('a moved file is found by the end of its path, where only one has it', async () => {
  const order = { 'sealed/order.txt': files['sealed/order.txt']! };
  const moved = { ...without(files, /order/), ...under('x/', order) };
  expect((await verifyAll(moved)).verdict).toBe('VERIFIED');
  expect((await verifyAll({ ...moved, ...under('y/', order) })).verdict).toBe('PARTIAL');
});

describe('a package whose files were picked without their folders', () => {
  const pick = (drop: Files) => Object.entries(drop).map(([path, data]) => ({ path: path.split('/').at(-1)!, data }));
  const order = 'sealed/order.txt';

  test.each([
    ['whole', files],
    ['without its root manifest', without(files, /^manifest/)],
    ['with an unsealed namesake at its top', withRootManifest(root, { 'order.txt': 'Read me', ...listOnly })],
    ['with two files of one name', sealPackage(root, { 'a/data.csv': '1', 'b/data.csv': '2' })],
  ])('verifies %s, and says that the folders were not checked', async (_, drop) => {
    const { verdict, omissions } = await reportOn(pick(drop));
    expect(verdict).toBe('VERIFIED');
    expect(omissions).toContain('receiz.package-folders');
    expect((await checkAll(drop)).omissions).not.toContain('receiz.package-folders');
  });

  test.each([
    ['a file absent', without(files, /order/), 'PARTIAL'],
    ['one of two namesakes absent', without(sealPackage(root, { 'a/x': '1', 'b/x': '2' }), /b\/x/), 'PARTIAL'],
    ['a file replaced', { ...files, [order]: sealTrailer(root, 'Order 43') }, 'INVALID'],
    [
      'two names swapped',
      { ...files, [order]: files['sealed/docs/café.txt']!, 'sealed/docs/café.txt': files[order]! },
      'INVALID',
    ],
  ])('has the verdict of the folder with %s', async (_, drop, verdict) => {
    expect([(await reportOn(pick(drop))).verdict, (await checkAll(drop)).verdict]).toEqual([verdict, verdict]);
  });

  test('must still lead to a folder manifest', async () => {
    const drop = pick(sealPackage(root, CONTENTS, { listed: { sealedKind: '' } }));
    expect((await verify(drop, { trust: root.trust })).verdict).toBe('INVALID');
  });

  test('has its files’ seals checked where both manifests have one name', async () => {
    const drop = pick(
      sealPackage(root, CONTENTS, { sealer: newRoot('other'), folderManifest: `_receiz/${ROOT_MANIFEST}` }),
    );
    for (const inputs of [drop, drop.toReversed()]) expect((await reportOn(inputs)).problems).toEqual(['receiz.trust']);
  });

  test('is not assumed where the other files kept their folders', async () => {
    expect((await verifyAll({ ...without(files, /order/), 'order.txt': files[order]! })).verdict).toBe('PARTIAL');
  });
});

test('a manifest by itself is a sealed file, and says that its list was not used', async () => {
  const report = await check(files[FOLDER_MANIFEST]!);
  expect(report).toMatchObject({ verdict: 'VERIFIED', omissions: expect.arrayContaining(['receiz.list']) });
});

test('sealed files without a manifest are each checked alone', async () => {
  expect(verdicts(await verifyAll({ 'a.zip': zip(without(files, /manifest/)) }))).toEqual(['VERIFIED', 'VERIFIED']);
});

describe('a root manifest from another signer', () => {
  const other = newRoot('other');
  async function verdictUnder(rule: 'fingerprints' | 'issuers', drop: Files) {
    const {
      signers: [signer],
    } = await checkAll(files);
    const allowed = rule === 'issuers' ? signer!.claimedName : signer!.fingerprint;
    const policy = { path: 'policy.json', data: JSON.stringify({ schema: 'sealcheck-policy/1', [rule]: [allowed] }) };
    return (await verify(toInputs(drop), { trust: [...root.trust, ...other.trust], policy })).verdict;
  }

  test.each(['fingerprints', 'issuers'] as const)('brings no file past a policy on %s', async (rule) => {
    const more = { ...listOnly, 'sealed/more.txt': sealTrailer(other, 'Pay 900') };
    expect(await verdictUnder(rule, withRootManifest(other, more))).toBe('DENIED');
    expect(await verdictUnder(rule, withRootManifest(root, more))).toBe('VERIFIED');
    expect(await verdictUnder(rule, withRootManifest(other, listOnly))).toBe('VERIFIED');
  });
});
