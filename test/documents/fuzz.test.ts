import fc from 'fast-check';
import { expect, it } from 'vitest';
import { decodeText } from '../../src/engine/encoding/text.ts';
import { parseXml } from '../../src/engine/encoding/xml.ts';
import { SealcheckError } from '../../src/engine/errors.ts';
import { picturesInHtml } from '../../src/engine/imaging/documents/html.ts';
import { isAnimated } from '../../src/engine/imaging/frames.ts';
import { Workload } from '../../src/engine/imaging/workload.ts';
import { docxReport, htmlReport, pdfReport } from '../support/documents.ts';
import { seeded } from '../support/property.ts';
import { codes, verdicts } from '../support/results.ts';
import { toPng } from '../support/seals.ts';
import { check, forged } from './support.ts';

const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });

/** The edits fall near the two ends, where a file's structure is. */
function mutated(original: string | Buffer, changes: [number, number][]) {
  const bytes = Buffer.from(original);
  for (const [place, value] of changes) bytes[place % 2 ? place % 400 : bytes.length - 1 - (place % 700)] = value;
  return bytes;
}

const pdf = await pdfReport([{ width: 60, height: 60, seals: [{ svg: forged, x: 5, y: 5 }] }]);
const png = await toPng(forged, 400);
const relations = `<Relationships>${'<Relationship Id="png0" Type="/image" Target="../word/media/document-0.png"/>'.repeat(10)}</Relationships>`;

it.each<[string, (changes: [number, number][]) => Buffer]>([
  ['a.pdf', (changes) => mutated(pdf, changes)],
  ['a.html', (changes) => mutated(htmlReport(forged), changes)],
  ['a.svg', (changes) => mutated(forged, changes)],
  ['a.docx', (changes) => docxReport([{ png }], { 'word/_rels/document.xml.rels': mutated(relations, changes) })],
])('no damage to %s breaks the engine or makes a forged seal pass', async (name, make) => {
  const property = fc.asyncProperty(edits, async (changes) => {
    const result = await check({ [name]: make(changes) }).catch((error) => {
      if (!(error instanceof SealcheckError) || error.code !== 'limit') throw error;
    });
    if (!result) return;
    expect(codes(result, 'unverified')).not.toContain('engine.error');
    expect(verdicts(result)).not.toContain('VERIFIED');
  });
  await fc.assert(property, seeded(15));
});

it('makes well-formed XML of any inline SVG', () => {
  const pieces = `<svg|<g|</g>|</svg>|<title>|<p>|<script>|</script>|<template>|<!--|-->|<![CDATA[|]]>|<metadata>|<style>|g{fill:|}|<a:b| xmlns=| xml:x=| href=#a| id=a|>|/>|"|'|=|&|&#0;|&#xd800;|&#xffff;|\0| |x|<`;
  const property = fc.property(
    fc.array(fc.constantFrom(...pieces.split('|')), { maxLength: 30, size: 'max' }),
    (parts) => {
      for (const { forms } of picturesInHtml(`<svg>${parts.join('')}`, new Workload({ path: 'page', size: 0 }))) {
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
