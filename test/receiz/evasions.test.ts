// Changes that need no key, and that a reader would see.
import { expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { sealPackage, sealTrailer } from '../support/receiz-carriers.ts';
import { newRoot } from '../support/receiz.ts';
import { type Files, toInputs, under } from '../support/seals.ts';

const root = newRoot();
const verdictOf = async (files: Files) => (await verify(toInputs(files), { trust: root.trust })).verdict;

it('refuses markup in the unsigned parts of a page’s trailer', async () => {
  const page = sealTrailer(root, '<p>Pay 100</p>').toString();
  expect(await verdictOf({ page })).toBe('VERIFIED');
  expect(await verdictOf({ page: page.replace('--\n{', '--\n{"kind":"<h1>Pay 900</h1>",') })).toBe('INVALID');
  expect(await verdictOf({ page: page.replace('"signatureV4":{', '$&"x":"<h1>Pay 900</h1>",') })).toBe('INVALID');
});

it('lets no good copy hide a replaced file of a package', async () => {
  const files = sealPackage(root, { 'a.txt': 'hello' });
  const [replaced, original] = [{ ...files, 'sealed/a.txt': 'other' }, files['sealed/a.txt']];
  expect(await verdictOf({ ...under('package/', replaced), 'sealed/a.txt': original })).toBe('INVALID');
  expect(await verdictOf({ ...replaced, 'sealed/a.txt ': original })).toBe('INVALID');
});
