// A page of ordinary text is not drawn. Each forged seal here is made of what text is made of, or of very few steps.
import { describe, expect, it } from 'vitest';
import { nodePlatform } from '../../src/node/platform.ts';
import { pdfReport } from '../support/documents.ts';
import { type Shapes, pdfOfShapes, shapesOf } from '../support/pdf-shapes.ts';
import { printToPdf, textPages } from '../support/printed.ts';
import { check, checkInPlace, forged, genuine, outcomes } from './support.ts';

async function pagesDrawn(pdf: Buffer) {
  const makeCanvas = await nodePlatform.loadCanvas();
  let pages = 0;
  const loadCanvas = async () => (width: number, height: number) => {
    if (width > 1300 && width < 1330) pages++;
    return makeCanvas(width, height);
  };
  return { outcomes: outcomes(await checkInPlace({ 'a.pdf': pdf }, { loadCanvas })), pages };
}

it('draws only the page with the seal, of a report that Chromium printed', async () => {
  const pdf = await printToPdf(
    textPages(6, { 4: genuine.svg, 5: '<b>Bold text.</b> <small>Small text.</small>'.repeat(60) }),
  );
  expect(await pagesDrawn(pdf)).toEqual({ outcomes: ['VERIFIED 4'], pages: 1 });
});

it('draws no page of text in a font that it does not hold', async () => {
  const text = { lines: Array(40).fill('The assay was repeated, and the measurements agree.') };
  expect(await pagesDrawn(await pdfReport([text, { seals: [{ svg: genuine.svg }] }, text]))).toEqual({
    outcomes: ['VERIFIED 2'],
    pages: 1,
  });
});

describe.each([12, 25, 50, 150])('a seal of %d mm is found where it is made of', async (size) => {
  const grid = await shapesOf(forged);
  it.each<Shapes>([
    'small images',
    'a Type 3 font',
    'a pattern',
    'dashes',
    'one glyph',
    'block characters',
    'tiles of a font',
  ])('%s', async (shapes) => {
    expect(outcomes(await check({ 'a.pdf': pdfOfShapes(grid, shapes, size) }))).toEqual(['INVALID 1']);
  });
});
