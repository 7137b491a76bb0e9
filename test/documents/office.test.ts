import { describe, expect, it } from 'vitest';
import { zip } from '../support/archives.ts';
import { docxReport, odpReport, officePicture, pptxReport, relations, xlsxReport } from '../support/documents.ts';
import { codes } from '../support/results.ts';
import { toPng, withPart } from '../support/seals.ts';
import { check, forged, gapsIn, genuine, omissions, outcomes } from './support.ts';

const good = await officePicture(genuine.svg);
const bad = await officePicture(forged);

describe('an Office document', () => {
  it.each([
    ['report.docx', docxReport([good])],
    ['report.docx', docxReport([{ png: good.png }])],
    ['report.xlsx', xlsxReport([good])],
  ])('%s gets one report, which names only the document', async (name, document) => {
    const { reports } = await check({ [name]: document });
    expect(reports).toMatchObject([{ verdict: 'VERIFIED', files: [name] }]);
    expect(reports[0]?.coverage.filter(({ path }) => path.startsWith(`${name}/`))).toEqual([]);
  });

  it.each([pptxReport, odpReport])('gives each seal its slide', async (make) => {
    expect(outcomes(await check({ talk: make([[good], [], [], [bad, good]]) }))).toEqual([
      'VERIFIED 1',
      'INVALID 4',
      'VERIFIED 4',
    ]);
  });

  it('reports an SVG and its fallback apart where they differ', async () => {
    const result = await check({ 'a.docx': docxReport([{ svg: genuine.svg, png: bad.png }]) });
    expect(outcomes(result).sort()).toEqual(['INVALID', 'VERIFIED']);
  });

  it('passes over a fallback that is only less clear', async () => {
    const png = await toPng(withPart(genuine.svg, 'ring', undefined));
    expect(outcomes(await check({ 'a.docx': docxReport([{ svg: genuine.svg, png }]) }))).toEqual(['VERIFIED']);
  });

  it('does not show a seal that it only stores', async () => {
    const result = await check({ 'a.docx': docxReport([], { 'word/media/seal.png': good.png }) });
    expect(codes(result, 'unverified')).toEqual(['seal.not-found']);
    expect(result.reports[0]?.files).toEqual(['a.docx']);
  });

  it('is one uncovered file beside other evidence, in a ZIP too', async () => {
    const { reports } = await check({ 'all.zip': zip({ 'a.docx': docxReport([]), 'b.svg': genuine.svg }) });
    expect(reports[0]?.notChecked.find(({ code }) => code === 'intake.not-covered')?.files).toEqual(['all.zip/a.docx']);
  });

  it('says that a picture is of a type that cannot be opened', async () => {
    const result = await check({ 'a.docx': docxReport([good, { png: Buffer.from('\x01\0\0\0 EMF') }]) });
    expect(outcomes(result)).toEqual(['VERIFIED']);
    expect(omissions(result)).toContain('seal.unread-pictures');
  });

  it('is not read in full where a picture is damaged', async () => {
    const document = docxReport([good, { png: bad.png.subarray(0, 2000) }]);
    expect(await gapsIn('a.docx', document)).toEqual(['seal.unread-pictures']);
  });

  it('is refused where a part has too many elements', async () => {
    const document = docxReport([good], { 'word/document.xml': `<w>${'<p/>'.repeat(4e6)}</w>` });
    await expect(check({ 'a.docx': document })).rejects.toMatchObject({ code: 'limit' });
  });

  const withSecondAt = (target: string) =>
    docxReport([{ png: good.png }, { png: bad.png }], {
      'word/_rels/document.xml.rels': relations([
        ['png0', 'image', 'media/document-0.png'],
        ['png1', 'image', target],
      ]),
    });

  it.each(['Media/Document-1.PNG', 'media\\document-1.png', '/word/media/document%2D1.png'])(
    'finds the picture that it names as %s',
    async (target) => {
      expect(outcomes(await check({ 'a.docx': withSecondAt(target) }))).toEqual(['VERIFIED', 'INVALID']);
    },
  );

  it('says that a picture is in another file', async () => {
    const result = await check({ 'a.docx': withSecondAt('file:///C:/seal.png') });
    expect(outcomes(result)).toEqual(['VERIFIED']);
    expect(omissions(result)).toContain('seal.unread-pictures');
  });

  it.each([
    ['intake.unsupported', Buffer.from('d0cf11e0a1b11ae1', 'hex')],
    ['intake.unsupported', odpReport([], { 'META-INF/manifest.xml': '<m><encryption-data/></m>' })],
    ['intake.damaged', docxReport([good], { 'word/document.xml': '<document>' })],
  ])('that cannot be opened gets %s', async (code, document) => {
    expect(codes(await check({ 'a.docx': document }), 'unverified')).toEqual([code]);
  });
});
