import { describe, expect, it } from 'vitest';
import { SealcheckError } from '../../src/engine/errors.ts';
import { verify } from '../../src/node/library.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { lockedPdf, pdfReport } from '../support/documents.ts';
import { codes } from '../support/results.ts';
import { withPart } from '../support/seals.ts';
import { check, checkInPlace, forged, gapsIn, genuine, lookalike, omissions, other, outcomes } from './support.ts';

const { svg } = genuine;
const read = async (...pages: Parameters<typeof pdfReport>[0]) => check({ 'report.pdf': await pdfReport(pages) });
const small = { width: 90, height: 90, seals: [{ svg, y: 20 }] };

describe('a PDF', () => {
  it('does not pass for empty when a decoder cannot be loaded', async () => {
    const loadWasm: typeof nodePlatform.loadWasm = (name) =>
      name === 'jbig2' ? Promise.reject(new SealcheckError('unreadable', 'Offline.')) : nodePlatform.loadWasm(name);
    const checking = checkInPlace({ 'a.pdf': await pdfReport([{ ...small, scan: 'jbig2' }]) }, { loadWasm });
    await expect(checking).rejects.toMatchObject({ code: 'unreadable' });
  });

  it('gives each seal its own report, with its page', async () => {
    const third = { seals: [{ svg: other.svg }, { svg: forged, x: 120 }, { svg, y: 200 }] };
    const result = await read({ seals: [{ svg }] }, { lines: ['Methods'] }, third);
    expect(outcomes(result)).toEqual(['VERIFIED 1', 'VERIFIED 3', 'INVALID 3', 'VERIFIED 3']);
  });

  it.each([10, 15, 25, 35, 180])('shows a seal of %d mm', async (size) => {
    expect(outcomes(await read({ seals: [{ svg, size }] }))).toEqual(['VERIFIED 1']);
  });

  it('does not let a large genuine seal hide a small forged one', async () => {
    const result = await read({ seals: [{ svg }, { svg: forged, size: 12, x: 180, y: 270 }] });
    expect(outcomes(result)).toEqual(['VERIFIED 1', 'INVALID 1']);
  });

  it('shows a small seal among text', async () => {
    const lines = Array(40).fill('The assay was repeated (n = 12), and the measurements agree. '.repeat(2));
    expect(outcomes(await read({ lines, seals: [{ svg, size: 12, y: 263 }] }))).toEqual(['VERIFIED 1']);
  });

  it('shows a small seal on a poster', async () => {
    const poster = { width: 841, height: 1189, seals: [{ svg, size: 20, x: 800, y: 1150 }] };
    expect(outcomes(await read(poster))).toEqual(['VERIFIED 1']);
  });

  it.each(['jpeg', 'flate', 'ccitt', 'jbig2'] as const)('is read when scanned as %s', async (scan) => {
    expect(outcomes(await read({ ...small, scan, entries: '/Rotate 90' }))).toEqual(['VERIFIED 1']);
  });

  it('asks for another look where a channel is unreadable', async () => {
    const result = await read({ seals: [{ svg: withPart(svg, 'ring', undefined) }] });
    expect(outcomes(result)).toEqual(['UNVERIFIED 1']);
  });

  it('is read as it shows on screen, under a note that is not printed', async () => {
    const cover = '/Annots[<</Subtype/Square/Rect[0 0 255 255]/IC[1 1 1]/C[1 1 1]/F 0>>]';
    expect(codes(await read({ ...small, entries: cover }), 'unverified')).toEqual(['seal.not-found']);
  });

  it('is checked against the bundle that comes with it', async () => {
    const result = await check({ ...genuine.files, 'report.pdf': await pdfReport([small]) });
    expect(outcomes(result)).toEqual(['VERIFIED 1']);
    expect(result.reports[0]?.scope).toBe('content');
  });

  it('says that it needs a password', async () => {
    expect(codes(await check({ 'a.pdf': await lockedPdf() }), 'unverified')).toEqual(['intake.unsupported']);
  });

  it.each([0.1, 0.9, 0.999])('is refused when cut off at %d, though its first page is whole', async (share) => {
    const whole = await pdfReport([small, small]);
    const result = await check({ 'a.pdf': whole.subarray(0, whole.length * share) });
    expect(codes(result, 'unverified')).toEqual(['intake.damaged']);
  });

  it.each([
    ['is broken', {}, (text: string) => text.replace('7 0 R 9', '3 0 R 9').replace('Type/Font', 'Kids 1234')],
    [
      'has a picture that cannot be decoded',
      { scan: 'jpeg' },
      (text: string) => text.replace('DCTDecode', 'JPXDecode'),
    ],
    ['names a picture that it does not hold', { before: '/Gone Do ' }, (text: string) => text],
    ['names a shading that it does not hold', { before: '/Gone sh ' }, (text: string) => text],
    ['has a picture with no size', { scan: 'flate' }, (text: string) => text.replace('/Width', '/Wodth')],
    [
      'is packed in an unknown way',
      { scan: 'flate' },
      (text: string) => text.replace('8/Filter/Flate', '8/Filter/Plate'),
    ],
    [
      'quotes a harmless warning in a grave one',
      { scan: 'flate' },
      (text: string) => text.replace('/Subtype/Image', '/Subtype/font '),
    ],
    ['fails at its first word', { before: ') ' }, (text: string) => text],
    ['stops at a wrong instruction', { before: '0 '.repeat(40) }, (text: string) => text],
  ] as const)('names a page that %s', async (_, second, spoil) => {
    const text = (await pdfReport([small, { ...small, ...second }, small])).toString('latin1');
    const pdf = Buffer.from(spoil(text), 'latin1');
    expect(omissions(await check({ 'a.pdf': pdf }))).toContain('seal.unread-pages');
    expect(await gapsIn('a.pdf', pdf)).toEqual(['seal.unread-pages']);
  });

  it.each(['nonsense ', '1 2 3 4 5 6 7 8 cm Q q ', '1-2 w '])(
    'reads past the slip "%s", as viewers do',
    async (before) => {
      expect(outcomes(await read(small, { before: `q ${before}Q `, lines: ['Text'] }))).toEqual(['VERIFIED 1']);
    },
  );

  it('tells which page it has come to', async () => {
    const pages: unknown[] = [];
    const data = await pdfReport([{}, small, {}]);
    await verify([{ path: 'a.pdf', data }], { onProgress: ({ page }) => page && pages.push(page) });
    expect(pages).toEqual([1, 2, 3].map((number) => ({ path: 'a.pdf', number, count: 3 })));
  });

  it('reports what looks like a seal on another page and cannot be read', async () => {
    const result = await read(small, { ...small, seals: [{ svg: lookalike, y: 20 }], scan: 'flate' });
    expect(outcomes(result)).toEqual(['VERIFIED 1', 'UNVERIFIED 2']);
  });

  it('does not hide a small seal beside a large one’s ring', async () => {
    const seals = [
      { svg, size: 160 },
      { svg: forged, size: 12, x: 166, y: 226 },
    ];
    expect(outcomes(await read({ seals }))).toEqual(['VERIFIED 1', 'INVALID 1']);
  });
});
