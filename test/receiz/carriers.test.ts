import { randomBytes } from 'node:crypto';
import { deflateRawSync, deflateSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { tarGz, zip } from '../support/archives.ts';
import { pdfReport } from '../support/documents.ts';
import * as make from '../support/receiz-carriers.ts';
import { SCAN, jpeg, sealJpeg } from '../support/receiz-jpeg.ts';
import { base64Url, signBundle } from '../support/receiz.ts';
import { newKey, sealRun, sha256, toInputs, toPng } from '../support/seals.ts';
import { check, edit, inPieces, reportOn, root, verdictAlone } from './check.ts';

const { HEIC, PNG, SVG, join, pngChunk, textChunk, tokenOf, withChunks } = make;
const ORDER = 'Order 42\nTotal 1200\n';
const LONG = 'x'.repeat(100_000);

const CARRIERS = [
  ['a trailer', make.sealTrailer(root, ORDER), '1200', '9200'],
  ['a PNG', make.sealPng(root, withChunks(PNG, textChunk('Title', '1200'))), '1200', '9200'],
  ['a PDF', make.sealPdf(root, make.plainPdf('Total 1200')), 'Total 1200', 'Total 9200'],
  ['an SVG', make.sealSvg(root), 'Total 1200', 'Total 9200'],
  ['JSON', make.sealJson(root), '1200', '9200'],
  ['JSON with LF', make.sealJson(root, '[1200]', {}, '\n'), '1200', '9200'],
  ['a HEIC', make.sealHeic(root), 'pixels', 'voxels'],
  ['an envelope', make.sealEnvelope(root, ORDER), base64Url(ORDER), base64Url('Order 43')],
  ['a ZIP', make.sealTrailer(root, zip({ 'a.txt': ORDER }, { method: 0 })), '1200', '9200'],
] as const;

describe.each(CARRIERS)('%s', (_, sealed, from, to) => {
  test('verifies by its content, without an extension', async () => {
    const coverage = [{ path: 'file', status: 'match' }];
    expect(await check(sealed)).toMatchObject({ format: 'receiz', verdict: 'VERIFIED', scope: 'content', coverage });
  });

  test('verifies in whatever pieces it arrives', async () => {
    expect((await reportOn([inPieces(sealed, 7)])).verdict).toBe('VERIFIED');
  });

  test('is invalid once its content changes, whoever is trusted', async () => {
    const report = await check(edit(sealed, from, to), 'file', []);
    expect(report).toMatchObject({ verdict: 'INVALID', coverage: [{ status: 'differs' }] });
    expect(report.problems[0]).toBe('receiz.binding');
  });
});

const proofChunk = textChunk('receiz.proof_bundle', tokenOf(signBundle(root, PNG)));
const pdf = make.sealPdf(root);
const element = make.svgElement(root, SVG);

test.each([
  ['two trailers, the second validly signed', make.sealTrailer(root, make.sealTrailer(root, LONG))],
  ['a trailer that is cut off', make.sealTrailer(root, ORDER).subarray(0, -100)],
  ['a trailer whose line endings were converted', edit(make.sealTrailer(root, ORDER), /\n/g, '\r\n')],
  ['two PNG chunks', withChunks(PNG, proofChunk, proofChunk)],
  ['a PNG that is cut off in its seal', make.sealPng(root).subarray(0, -100)],
  ['a token that unpacks past 64 KiB', make.sealPng(root, PNG, { unsigned: { padding: LONG } })],
  ['two PDF objects', make.sealPdf(root, pdf)],
  ['a PDF without its marker', edit(pdf, '%RECEIZ_SEAL_UPDATE_v1%', '')],
  ['two SVG elements', SVG.replace('</svg>', `${element}${element}</svg>`)],
  ['two JSON channels', make.sealJson(root, make.sealJson(root))],
  ['a line after a JSON channel', `${make.sealJson(root)}\n`],
  ['a box after a HEIC seal', join(make.sealHeic(root), make.box('free'))],
  ['a byte after a HEIC seal', join(make.sealHeic(root), '\0')],
  ['HEIC JSON that is not canonical', join(HEIC, make.heicBox(JSON.stringify(signBundle(root, HEIC))))],
])('refuses %s', async (_, data) => {
  expect(await check(data)).toMatchObject({ verdict: 'INVALID', problems: ['receiz.carrier'] });
});

describe('content outside the signed bytes never passes', () => {
  const styled = SVG.replace('<title>', '<style><![CDATA[ g ><![CDATA[ ]]></style><title>');
  test.each([
    ['bytes after a trailer', join(make.sealTrailer(root, ORDER), 'x'.repeat(10_000))],
    ['bytes after the end of a PNG', join(make.sealPng(root), LONG)],
    ['a later PDF update', join(pdf, `3 0 obj\n(${LONG})\nendobj\nstartxref\n0\n%%EOF\n`)],
    ['another object in the PDF seal', edit(pdf, 'xref\n5 2', '3 0 obj\n<< >>\nendobj\nxref\n5 2')],
    ['a PDF seal that replaces objects', edit(edit(pdf, /\b5( 0 obj| 0 R| 2\n)/g, '3$1'), /\b6( 0 obj| 0 R)/g, '4$1')],
    ['a PDF seal that names another root', edit(pdf, '/Root 1 0 R /Info', '/Root 2 0 R /Info')],
    ['a PDF seal that continues another revision', edit(pdf, /\/Prev \d+/, '/Prev 9')],
    ['a PDF seal that points back into the document', edit(pdf, /\d+\n%%EOF\n$/, '9\n%%EOF\n')],
    ['a PDF seal that hides objects by its size', edit(pdf, '/Size 7', '/Size 3')],
    ['a table hidden in a PDF token', edit(pdf, ') >>', ':\nxref\n0 1\n) >>')],
    ['a handler on the SVG element', edit(make.sealSvg(root), '<metadata ', '<metadata onload="a()" ')],
    ['a borrowed id on the SVG element', edit(make.sealSvg(root), 'id="receiz-proof-bundle"', 'id="logo"')],
    ['the SVG element inside a word', SVG.replace('1200', `12${element}00`)],
    ['the SVG element inside CDATA', styled.replace('g >', `g >${make.svgElement(root, styled)}`)],
  ])('%s', async (_, data) => {
    expect(await check(data)).toMatchObject({ verdict: 'INVALID', problems: ['receiz.outside'] });
  });

  test.each(['"/>', '">'])('elements between %s and a later closing tag', async (end) => {
    const added = edit(make.sealSvg(root), '"/></svg>', `${end}<text>9200</text></metadata></svg>`);
    expect((await check(added)).verdict).toBe('INVALID');
  });
});

const token = tokenOf(signBundle(root, PNG));
/** Its root is named near its start, which is where `startxref` points. */
const linearised = (filler: string, table = 9) =>
  make
    .plainPdf(`trailer << /Size 9 /Root 1 0 R >> ${filler}`)
    .replace('5 /Root 1 0 R', '5')
    .replace(/startxref\n\d+/, `startxref\n${table}`);

test.each([
  ['a tEXt chunk', withChunks(PNG, pngChunk('tEXt', 'receiz.proof_bundle\0', token))],
  ['a raw zTXt chunk', withChunks(PNG, pngChunk('zTXt', 'receiz.proof_bundle\0\0', deflateRawSync(token)))],
  [
    'a compressed iTXt chunk',
    withChunks(PNG, pngChunk('iTXt', 'receiz.proof_bundle\0\x01\0en\0\0', deflateSync(token))),
  ],
  [
    'a legacy token',
    withChunks(PNG, textChunk('receiz.proof_bundle', base64Url(JSON.stringify(signBundle(root, PNG))))),
  ],
  [
    'a seal far from the end of a PNG',
    edit(make.sealPng(root, withChunks(PNG, pngChunk('daTa', LONG))), /(.{4}daTa.{100004})(.*)(.{12})$/s, '$2$1$3'),
  ],
  [
    'a PDF hex string',
    edit(pdf, /\(c1:.*\)/, `<${Buffer.from(tokenOf(signBundle(root, make.plainPdf()))).toString('hex')}>`),
  ],
  ['a PDF whose root is named near its start', make.sealPdf(root, linearised(LONG))],
  ['a PDF whose root is far from any table', make.sealPdf(root, linearised(LONG, 50_000))],
  ['an empty SVG element', edit(make.sealSvg(root), '"/></svg>', '"></metadata ></svg>')],
  ['an SVG element in capitals', edit(make.sealSvg(root), 'data-receiz-proof-bundle', 'DATA-RECEIZ-PROOF-BUNDLE')],
  ['a percent-encoded token', edit(make.sealSvg(root), '"c1:', '"c1%3A')],
  ['an SVG element between others', SVG.replace('\n<title>', `${element}\n<title>`)],
  ['an SVG with a trailer', make.sealTrailer(root, SVG)],
  ['JSON with a trailer', make.sealTrailer(root, '{}')],
  ['a HEIC with a trailer', make.sealTrailer(root, HEIC)],
  ['a long trailer', make.sealTrailer(root, ORDER, { unsigned: { padding: LONG } })],
  ['an empty file', make.sealTrailer(root, '')],
  ['an envelope saved as UTF-16', Buffer.from(`\ufeff${make.sealEnvelope(root, ORDER)}\r\n`, 'utf16le')],
])('accepts %s', async (_, data) => {
  expect(await check(data)).toMatchObject({ verdict: 'VERIFIED' });
});

describe('what is unsigned passes, and is named', () => {
  test.each([
    ['receiz.ownership-chunk', withChunks(make.sealPng(root), textChunk('receiz.ownership_provenance', 'c1.AAAA'))],
    ['receiz.byte-order-mark', `\ufeff${make.sealJson(root)}`],
    ['receiz.byte-order-mark', `\ufeff${make.sealSvg(root)}`],
    ['receiz.not-utf8', edit(make.sealJson(root, '["\ufffd"]'), '\xef\xbf\xbd', '\xe9')],
    ['receiz.unsigned-members', make.sealTrailer(root, ORDER, { unsigned: { approved: true } })],
    ['receiz.envelope-label', make.sealEnvelope(root, ORDER)],
  ])('%s', async (code, data) => {
    expect(await check(data)).toMatchObject({ verdict: 'VERIFIED', omissions: expect.arrayContaining([code]) });
  });

  test('and is shown only as unsigned', async () => {
    const envelope = make.sealEnvelope(root, ORDER, { unsigned: { approved: 'forged' } }, { filename: 'forged.exe' });
    const { exhibits, claims } = await check(envelope);
    expect(exhibits.filter((exhibit) => JSON.stringify(exhibit).includes('forged'))).toMatchObject([{ signed: false }]);
    expect(JSON.stringify(claims)).not.toContain('forged');
    expect(exhibits.find(({ kind }) => kind === 'bytes')).toMatchObject({ signed: true, base64: btoa(ORDER) });
  });
});

test('an envelope is one under any name', async () => {
  expect((await check(make.sealEnvelope(root, ORDER), 'order.svg')).verdict).toBe('VERIFIED');
});

describe.each([600_000, 600_001, 600_002])('an envelope with %i bytes of content', (size) => {
  const content = Buffer.alloc(size, 'fbff3e0010', 'hex');
  const envelope = make.sealEnvelope(root, content);
  const spelled = (base64: string) => envelope.replace(base64Url(content), base64);

  test.each([
    ['as Receiz writes it', inPieces(envelope, 65_537)],
    ['with the other alphabet, padded', inPieces(spelled(content.toString('base64')), 10_002)],
    ['with escaped slashes', { path: 'file', data: spelled(content.toString('base64').replaceAll('/', '\\/')) }],
    ['indented', { path: 'file', data: JSON.stringify(JSON.parse(envelope), null, 2) }],
  ])('verifies %s, and gives the content back', async (_, input) => {
    const { verdict, exhibits } = await reportOn([input]);
    expect(verdict).toBe('VERIFIED');
    expect(exhibits.find(({ kind }) => kind === 'bytes').base64 === content.toString('base64')).toBe(true);
  });

  test('cannot be read with a stray character amid its content', async () => {
    const stray = `${envelope.slice(0, 400_000)}.${envelope.slice(400_001)}`;
    expect((await check(stray)).problems).toEqual(['receiz.envelope']);
  });
});

test.each([
  ['another hash', make.sealEnvelope(root, ORDER, {}, { basisSha256: sha256('') }), 'INVALID', 'receiz.envelope-hash'],
  ['another version', make.sealEnvelope(root, ORDER, {}, { version: 2 }), 'UNVERIFIED', 'receiz.envelope'],
  ['no end', make.sealEnvelope(root, ORDER).slice(0, -9), 'UNVERIFIED', 'receiz.envelope'],
])('an envelope with %s', async (_, data, verdict, code) => {
  expect(await check(data)).toMatchObject({ verdict, problems: [code] });
});

test.each([
  ['a plain PNG', PNG],
  ['a PNG that names the keyword', withChunks(PNG, textChunk('Comment', 'receiz.proof_bundle\0'))],
  ['a PDF about the format', make.plainPdf('(%RECEIZ_SEAL_UPDATE_v1% and /ReceizProof)')],
  ['an SVG about the format', SVG.replace('Total', 'data-receiz-proof-bundle="x"')],
  ['prose about trailers', 'It starts\n\n--RECEIZ-TRAILER-v1--\nand ends\n--END-RECEIZ-TRAILER--\n'],
  ['JSON that names the envelope', '{"kinds": ["receiz.bundle.v1"]}'],
  ['a message that quotes a sealed file', join('Subject: order\n\n', make.sealTrailer(root, ORDER), '--boundary--\n')],
])('does not claim %s', async (_, data) => {
  const { reports } = await verify([{ path: 'file', data }], { trust: root.trust });
  expect(reports.map(({ format }) => format)).toEqual(['unknown']);
});

test.each([
  ['a stored ZIP', (data: Buffer) => zip({ 'a.bin': data }, { method: 0 })],
  ['a deflated ZIP', (data: Buffer) => zip({ 'a.bin': data })],
  ['a tar.gz', (data: Buffer) => tarGz({ 'a.bin': data })],
])('finds a large sealed file in %s', async (_, pack) => {
  const report = await check(pack(make.sealTrailer(root, randomBytes(1_200_000))), 'archive');
  expect(report).toMatchObject({ verdict: 'VERIFIED', files: ['archive/a.bin'] });
});

describe('reading', () => {
  async function measure(data: Buffer) {
    const source = inPieces(data, 1 << 20);
    let read = 0;
    const stream = (start: number, end: number) => ((read += end - start), source.stream(start, end));
    return { verdict: await verdictAlone({ ...source, stream }), passes: read / data.length };
  }
  const large = Buffer.alloc(8 << 20, 'a');

  test('takes only the ends of a large file that has no seal', async () => {
    expect((await measure(large)).passes).toBeLessThan(0.01);
  });

  test.each([
    ['trailer', () => make.sealTrailer(root, large)],
    ['PNG', () => make.sealPng(root, withChunks(PNG, pngChunk('daTa', large)))],
    ['PDF', () => make.sealPdf(root, make.plainPdf(large.toString()))],
    ['linearised PDF', () => make.sealPdf(root, linearised(large.toString()))],
    ['JPEG', () => sealJpeg(root, jpeg(SCAN, large))],
    ['envelope', () => make.sealEnvelope(root, join(large, 'more than is kept in a report'))],
    ['HEIC', () => make.sealHeic(root, join(HEIC, make.box('mdat', large)))],
    ['JSON', () => make.sealJson(root, `["${large}"]`)],
  ])('passes once over a large %s', async (_, seal) => {
    const { verdict, passes } = await measure(Buffer.from(seal()));
    expect([verdict, Math.round(passes)]).toEqual(['VERIFIED', 1]);
  });
});

test('reports both kinds of evidence in a Receiz-sealed picture or page that shows a seal', async () => {
  const key = newKey();
  const { svg } = await sealRun(key);
  const page = await pdfReport([{ seals: [{ svg }] }]);
  for (const data of [make.sealPng(root, await toPng(svg)), make.sealSvg(root, svg), make.sealPdf(root, page)]) {
    const { reports } = await verify(toInputs({ picture: data }), { trust: [...root.trust, ...key.trust] });
    expect(reports.map(({ format, verdict }) => `${format} ${verdict}`)).toEqual(['seal VERIFIED', 'receiz VERIFIED']);
  }
});

test.each<[string, (envelope: string) => string | Buffer]>([
  ['its members in reverse', (text) => JSON.stringify(Object.fromEntries(Object.entries(JSON.parse(text)).reverse()))],
  [
    'CRLF and a byte-order mark',
    (text) => `\ufeff${JSON.stringify(JSON.parse(text), null, 1).replaceAll('\n', '\r\n')}`,
  ],
  ['UTF-16', (text) => Buffer.from(text, 'utf16le')],
  ['a name in Windows-1252', (text) => Buffer.from(text.replace('order.txt', 'café.txt'), 'latin1')],
  ['an escaped member name', (text) => text.replace('"originalBase64', '"\\u006friginalBase64')],
  ['an earlier content', (text) => text.replace('{', '{"originalBase64":"AAAA",')],
  ['space around its content', (text) => text.replace(/("originalBase64":")([^"]*)/, '$1 $2\\n')],
])('an envelope with %s verifies, whether it is read whole or by its ends', async (_, respell) => {
  for (const size of [0, 10, 400_000]) {
    expect((await check(respell(make.sealEnvelope(root, Buffer.alloc(size, 'signed'))))).verdict).toBe('VERIFIED');
  }
});
