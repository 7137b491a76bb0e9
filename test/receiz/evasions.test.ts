// Changes that need no key, and that a reader would see.
import { describe, expect, test } from 'vitest';
import { zip } from '../support/archives.ts';
import * as make from '../support/receiz-carriers.ts';
import { jpeg, sealJpeg, segment } from '../support/receiz-jpeg.ts';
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

describe('what Receiz itself writes is never taken for added text', () => {
  const text = 'a <b> $5 `x`\nvoilàobjet \\u003c 100%PDF-export';

  test.each(['page.html', 'run.sh', 'late.pdf', 'report.docx'])('in the trailer of %s', async (name) => {
    const sealed = make.sealTrailer(root, ' %PDF-1.4 <p>', { signed: { wireproof: { caption: text } } });
    expect((await check(sealed, name)).verdict).toBe('VERIFIED');
  });

  test.each(['.html', '.sh', '.pdf'])('in the envelope of a %s file', async (extension) => {
    const envelope = make.sealEnvelope(root, '<p>', {}, { filename: text + extension });
    expect((await check(envelope, `a${extension}.receizbundle`)).verdict).toBe('VERIFIED');
  });
});

describe.each([
  ['page.html', '<h1>Pay 900</h1>'],
  ['run.sh', '$(echo 900)'],
  ['invoice.pdf', A_PDF],
  ['invoice.docx', zip({ 'a.txt': 'Pay 900' })],
])('a picture cannot pass as %s', (name, text) => {
  test.each(['receiz.ownership_provenance\0', 'receiz.proof_bundle\0'])('by a PNG’s chunk %j', async (keyword) => {
    const sealed = make.sealPng(root);
    const token = /c1:[\w-]+/.exec(sealed.subarray(0, -16).toString('latin1'))![0];
    const chunk = make.pngChunk('iTXt', keyword, '\0\0\0\0', token, ':', text);
    const changed = keyword.includes('proof') ? make.withChunks(make.PNG, chunk) : make.withChunks(sealed, chunk);
    const early = make.join(changed.subarray(0, 33), make.pngChunk('tEXt', 'receiz.ownership_provenance\0%PDF-'));
    expect(await check(make.join(early, changed.subarray(33)), name)).toMatchObject(OUTSIDE);
  });

  test('by a JPEG’s XMP', async () => {
    const sealed = sealJpeg(root, jpeg());
    const xmp = segment(0xe1, make.join('http://ns.adobe.com/xap/1.0/\0', text));
    const changed = make.join(sealed.subarray(0, 2), xmp, sealed.subarray(2));
    expect(await check(changed, name)).toMatchObject({ verdict: 'UNVERIFIED', problems: ['receiz.other-type'] });
  });

  test('but the name alone does no harm', async () => {
    for (const picture of [make.sealPng(root), make.sealHeic(root), sealJpeg(root, jpeg())])
      expect((await check(picture, name)).verdict).toBe('VERIFIED');
  });
});

test('a HEIC cannot pass as a page', async () => {
  const sealed = make.sealHeic(root, make.HEIC, { unsigned: { note: '<h1>Pay 900</h1>' } });
  expect(await check(sealed, 'page.html')).toMatchObject(OUTSIDE);
  expect((await check(sealed, 'photo.heic')).verdict).toBe('VERIFIED');
});

describe.each([
  ['names the root too', '/Root 4 0 R'],
  ['does not name the root', ''],
])('a linearised PDF whose last table %s', (_, lastRoot) => {
  // Objects 7 and 8 are in the object stream, and only the first table counts them.
  const pdf = [
    '%PDF-1.5\n3 0 obj\n<< /Type /XRef /Root 4 0 R /Size 9 >>\nstream\nendstream\nendobj',
    '4 0 obj\n<< /Type /Catalog >>\nendobj\n5 0 obj\n(Pay 100)\nendobj\n6 0 obj\n<< /Type /ObjStm /N 2 >>\nendobj',
    `2 0 obj\n<< /Type /XRef ${lastRoot} /Size 3 >>\nstream\nendstream\nendobj\nstartxref\n9\n%%EOF\n`,
  ].join('\n');
  const sealedAs = (number: number) => check(make.sealPdf(root, pdf, {}, number));

  test('verifies with new object numbers', async () => {
    expect((await sealedAs(9)).verdict).toBe('VERIFIED');
  });

  test.each([5, 6, 8])('may not lose object %i to its seal', async (number) => {
    expect(await sealedAs(number)).toMatchObject(OUTSIDE);
  });

  test('is not called changed where Receiz itself reuses numbers', async () => {
    expect(await sealedAs(7)).toMatchObject({ verdict: 'UNVERIFIED', problems: ['receiz.pdf-numbers'] });
  });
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
