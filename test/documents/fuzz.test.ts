import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeText } from '../../src/engine/encoding/text.ts';
import { parseXml } from '../../src/engine/encoding/xml.ts';
import { picturesInHtml } from '../../src/engine/imaging/documents/html.ts';
import { isAnimated } from '../../src/engine/imaging/frames.ts';
import { docxReport, htmlReport, pdfReport } from '../support/documents.ts';
import { seeded } from '../support/property.ts';
import { codes, verdicts } from '../support/results.ts';
import { toPng } from '../support/seals.ts';
import { check, forged, genuine } from './support.ts';

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
type Edits = [place: number, value: number][];

/** Two in three edits fall near an end, where a file's structure is. */
function mutated(original: string | Buffer, changes: Edits) {
  const bytes = Buffer.from(original);
  for (const [place, value] of changes)
    bytes[[place % 400, bytes.length - 1 - (place % 700), place % bytes.length][place % 3]] = value;
  return bytes;
}

const { svg } = genuine;
const pdf = await pdfReport([{ width: 60, height: 60, seals: [{ svg, x: 5, y: 5 }] }]);
const png = await toPng(svg, 400);
const relations = `<Relationships>${'<Relationship Id="png0" Type="/image" Target="../word/media/document-0.png"/>'.repeat(10)}</Relationships>`;
const { claims } = (await check({ 'a.svg': svg })).reports[0];

it.each<[string, (changes: Edits) => Buffer]>([
  ['a.pdf', (changes) => mutated(pdf, changes)],
  ['a.html', (changes) => mutated(htmlReport(svg), changes)],
  ['a.svg', (changes) => mutated(svg, changes)],
  ['a.docx', (changes) => docxReport([{ png }], { 'word/_rels/document.xml.rels': mutated(relations, changes) })],
])('damage to a genuine %s never breaks the engine, nor changes what is VERIFIED', async (name, make) => {
  expect(verdicts(await check({ [name]: make([]) }))).toEqual(['VERIFIED']);
  const seen = new Set<string>();
  const property = fc.asyncProperty(edits, async (changes) => {
    const result = await check({ [name]: make(changes) });
    expect(codes(result, 'unverified')).not.toContain('engine.error');
    seen.add(result.verdict);
    for (const report of result.reports) if (report.verdict === 'VERIFIED') expect(report.claims).toEqual(claims);
  });
  await fc.assert(property, seeded(20));
  // Otherwise the edits would be missing all that matters.
  expect([...seen].filter((verdict) => verdict !== 'VERIFIED')).not.toEqual([]);
});

it.each([
  ['a.svg', (text: string) => text],
  ['a.html', htmlReport],
])('no change to the signed values in the metadata of %s stays VERIFIED', async (name, wrap) => {
  const fields = /<(record|signature)>([^<]*)/g;
  const property = fc.asyncProperty(
    fc.constantFrom('record', 'signature'),
    fc.nat(),
    fc.nat(7),
    async (field, place, bit) => {
      const changed = svg.replace(fields, (whole, tag, text) => {
        const bytes = Buffer.from(text, 'base64');
        bytes[place % bytes.length] ^= 1 << bit;
        return tag === field ? `<${tag}>${bytes.toString('base64')}` : whole;
      });
      expect(verdicts(await check({ [name]: wrap(changed) }))).not.toContain('VERIFIED');
    },
  );
  await fc.assert(property, seeded(15));
});

it('no damage to the instructions of a page lets a forged seal beside a genuine one go unremarked', async () => {
  const breaks = fc.constantFrom(
    '/Gone Do ',
    '0 '.repeat(40),
    'BI /W 9 ID ',
    '/Gone gs ',
    '/Gone cs ',
    '<< ',
    ') ',
    '] ',
  );
  const property = fc.asyncProperty(fc.array(breaks, { minLength: 1, maxLength: 3 }), async (parts) => {
    const page = (seal: string, before = '') => ({ width: 60, height: 60, seals: [{ svg: seal, x: 5, y: 5 }], before });
    const { verdict } = await check({ 'a.pdf': await pdfReport([page(svg), page(forged, parts.join(''))]) });
    expect(verdict).not.toBe('VERIFIED');
  });
  await fc.assert(property, seeded(15));
});

it('makes well-formed XML of any inline SVG', () => {
  const pieces = `<svg|<g|</g>|</svg>|<title>|<p>|<script>|</script>|<template>|<!--|-->|<![CDATA[|]]>|<metadata>|<style>|g{fill:|}|<a:b| xmlns=| xml:x=| href=#a| id=a|>|/>|"|'|=|&|&#0;|&#xd800;|&#xffff;|\0| |x|<`;
  const property = fc.property(
    fc.array(fc.constantFrom(...pieces.split('|')), { maxLength: 30, size: 'max' }),
    (parts) => {
      for (const { forms } of picturesInHtml(`<svg>${parts.join('')}`, 'page')) {
        for (const form of forms) expect(parseXml(decodeText(form!), 'page').name).toBe('svg');
      }
    },
  );
  fc.assert(property, seeded(2000));
});

it('finds no second frame in a picture of a few bytes', () => {
  const property = fc.property(
    fc.constantFrom('GIF89a', '\x89PNG\r\n\x1a\n'),
    fc.uint8Array({ maxLength: 18 }),
    (magic, rest) => {
      expect(isAnimated(Buffer.concat([Buffer.from(magic, 'latin1'), rest]))).toBe(false);
    },
  );
  fc.assert(property, seeded(500));
});
