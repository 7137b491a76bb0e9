// Changes that need no key, and that a reader would see.
import { describe, expect, test } from 'vitest';
import * as make from '../support/receiz-carriers.ts';
import { base64Url } from '../support/receiz.ts';
import { under } from '../support/seals.ts';
import { check, edit, root, verifyAll } from './check.ts';

const OUTSIDE = { verdict: 'INVALID', problems: ['receiz.outside'] };
const A_PDF = '%PDF-1.4 1 0 obj << /Type /Catalog >> endobj';

describe.each([
  ['markup in a page', 'file', '<p>Pay 100</p>', '<h1>Pay 900</h1>'],
  ['markup in a page that is known by its name', 'page.HTML', 'Pay 100', '<h1>Pay 900</h1>'],
  ['a command in a script', 'file', '#!/bin/sh\necho 100', '$(echo 900)'],
  ['a command in a script that is known by its name', 'run.sh', 'echo 100', '`echo 900`'],
  ['a PDF in a short text', 'invoice.pdf', 'Pay 100', A_PDF],
  ['an object in a PDF that starts late', 'invoice.pdf', `\n${make.plainPdf()}`, ' 3 0 obj << >> endobj'],
])('the unsigned parts of a trailer may not add %s', (_, name, content, text) => {
  const sealed = make.sealTrailer(root, content);

  test.each([
    ['a member that is repeated', '--\n{', `--\n{"kind":"${text}",`],
    ['a member of the signature', /--\n{(.*)("signatureV4":{)(.*)}\n/, `--\n{$2"x":"${text}",$3,$1"y":0}\n`],
  ])('as %s', async (_, from, to) => {
    expect(await check(edit(sealed, from, to), name)).toMatchObject(OUTSIDE);
  });

  test('but its signer may', async () => {
    const signed = make.sealTrailer(root, content, { signed: { tsDisplay: text } });
    expect((await check(signed, name)).verdict).toBe('VERIFIED');
  });
});

test('a line break may not turn a word of a script’s trailer into a command', async () => {
  const script = edit(make.sealTrailer(root, '#!/bin/sh\n'), '--\n{', '--\n{"x":[\n"date"\n],');
  expect(await check(script)).toMatchObject(OUTSIDE);
});

test('a signed escape gives no room for unsigned markup', async () => {
  const page = make.sealTrailer(root, '<p>Pay 100</p>', { signed: { tsDisplay: String.raw`\u003c` } });
  const changed = edit(edit(page, 'u003c', String.raw`\u0075003c`), '--\n{', '--\n{"kind":"<h1>Pay 900",');
  expect(await check(changed)).toMatchObject(OUTSIDE);
});

test('binary data is no page for having the byte of an angle bracket', async () => {
  const sealed = make.sealTrailer(root, '\x01\0<\x02', { unsigned: { note: 'a < b' } });
  expect((await check(sealed)).verdict).toBe('VERIFIED');
});

describe('an envelope', () => {
  const withMember = (text: string) => edit(make.sealEnvelope(root, 'Pay 100'), '{', `{"total":"${text}",`);

  test.each([
    ['invoice.pdf', A_PDF],
    ['invoice.html', '<h1>Pay 900</h1>'],
  ])('cannot pass as %s', async (name, text) => {
    expect(await check(withMember(text), name)).toMatchObject(OUTSIDE);
  });

  test('names what was added beside its content, and shows it as unsigned', async () => {
    const { verdict, notChecked, exhibits } = await check(withMember('Pay 900'), 'invoice.json');
    expect(verdict).toBe('VERIFIED');
    expect(notChecked).toContainEqual({ code: 'receiz.envelope-members', message: expect.stringContaining('total') });
    expect(exhibits.filter((exhibit) => JSON.stringify(exhibit).includes('Pay 900'))).toMatchObject([
      { signed: false },
    ]);
  });

  const large = Buffer.alloc(600_000, 'signed');
  const envelope = make.sealEnvelope(root, large);
  test.each([
    ['repeated', (value: string) => envelope.replace(/}$/, `,"originalBase64":"${value}"}`)],
    ['repeated with an escape', (value: string) => envelope.replace(/}$/, `,"\\u006friginalBase64":"${value}"}`)],
    ['nested', (value: string) => envelope.replace(/"originalBase64":"[^"]*"/, `"x":{$&},"originalBase64":"${value}"`)],
  ])('is judged by the content that a JSON reader sees, where the name is %s', async (_, forge) => {
    for (const value of ['A', 'B', base64Url('forged')])
      expect((await check(forge(value))).verdict).not.toBe('VERIFIED');
  });
});

describe('a PNG’s unsigned chunks may not cut its picture short', () => {
  const [first, second] = [make.pngChunk('IDAT', 'upper half'), make.pngChunk('IDAT', 'lower half')];
  const sealed = make.sealPng(root, make.withChunks(make.PNG, first, second));
  const cut = sealed.indexOf(second);
  const [before, proof, end] = [
    sealed.subarray(0, cut),
    sealed.subarray(cut + second.length, -12),
    sealed.subarray(-12),
  ];

  test.each([
    ['the seal', [proof, second]],
    ['a note of ownership', [make.textChunk('receiz.ownership_provenance', 'c1.AAAA'), second, proof]],
  ])('%s', async (_, chunks) => {
    expect(await check(make.join(before, ...chunks, end))).toMatchObject(OUTSIDE);
  });
});

test('no good copy hides a replaced file of a package', async () => {
  const files = make.sealPackage(root, { 'a.txt': 'hello' });
  const [replaced, original] = [{ ...files, 'sealed/a.txt': 'other' }, files['sealed/a.txt']];
  expect((await verifyAll({ ...under('package/', replaced), 'sealed/a.txt': original })).verdict).toBe('INVALID');
  expect((await verifyAll({ ...replaced, 'sealed/a.txt ': original })).verdict).toBe('INVALID');
});
