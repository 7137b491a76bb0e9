import { describe, expect, it } from 'vitest';
import { SealcheckError } from '../../src/engine/errors.ts';
import { Verifier } from '../../src/engine/verifier.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { lockedPdf, pdfFile, pdfReport, pdfStream } from '../support/documents.ts';
import { codes } from '../support/results.ts';
import { toInputs, withPart } from '../support/seals.ts';
import { check, forged, genuine, omissions, other, outcomes } from './support.ts';

const { svg } = genuine;
const read = async (...pages: Parameters<typeof pdfReport>[0]) => check({ 'report.pdf': await pdfReport(pages) });
const small = { width: 90, height: 90, seals: [{ svg, y: 20 }] };

describe('a PDF', () => {
  // First, since pdf.js keeps a decoder once it has it.
  it('does not pass for empty when a decoder cannot be loaded', async () => {
    const loadWasm: typeof nodePlatform.loadWasm = (name) =>
      name === 'jbig2' ? Promise.reject(new SealcheckError('unreadable', 'Offline.')) : nodePlatform.loadWasm(name);
    const inputs = toInputs({ 'a.pdf': await pdfReport([{ ...small, scan: 'jbig2' }]) });
    const checking = new Verifier({ ...nodePlatform, loadWasm }).verify(inputs, { at: new Date() });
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

  it('names a page that cannot be drawn', async () => {
    const text = (await pdfReport([small, small, small])).toString('latin1');
    const result = await check({
      'a.pdf': Buffer.from(text.replace('7 0 R 9', '3 0 R 9').replace('Type/Font', 'Kids 1234'), 'latin1'),
    });
    expect(outcomes(result)).toContain('VERIFIED 1');
    expect(omissions(result)).toContain('seal.unread-pages');
  });

  it('names a page with a picture that cannot be decoded', async () => {
    const text = (await pdfReport([small, { ...small, scan: 'jpeg' }])).toString('latin1');
    const result = await check({ 'a.pdf': Buffer.from(text.replace('DCTDecode', 'JPXDecode'), 'latin1') });
    expect(outcomes(result)).toEqual(['VERIFIED 1']);
    expect(omissions(result)).toContain('seal.unread-pages');
  });

  it('is refused where its forms multiply', async () => {
    const form = (next: number) =>
      pdfStream(
        `/Subtype/Form/BBox[0 0 9 9]/Resources<</XObject<</X ${next} 0 R>>>>`,
        `${'0 w '.repeat(500)}${'/X Do '.repeat(20)}`,
      );
    const bomb = pdfFile([
      '<</Type/Catalog/Pages 2 0 R>>',
      '<</Type/Pages/Kids[3 0 R]/Count 1>>',
      '<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]/Resources<</XObject<</X 5 0 R>>>>/Contents 4 0 R>>',
      pdfStream('', '/X Do'),
      ...Array.from({ length: 10 }, (_, level) => form(6 + level)),
    ]);
    await expect(check({ 'a.pdf': bomb })).rejects.toMatchObject({ code: 'limit' });
  });
});
