import { deflateSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { PdfMeter } from '../../src/engine/imaging/documents/pdf-meter.ts';
import { Workload } from '../../src/engine/imaging/workload.ts';
import { pdfFile, pdfReport, pdfStream } from '../support/documents.ts';
import { check, genuine, outcomes } from './support.ts';

const MIB = 2 ** 20;
const resourcesWith = (next: number) => `/Resources<</XObject<</X ${next} 0 R>>/Pattern<</P ${next} 0 R>>>>`;

/** Its pages all draw `content`. There, and in each object, /X and /P name the next object. */
function pdfOf(content: string | Buffer, objects: [entries: string, content: string | Buffer][] = [], pages = 1) {
  const first = 5 + objects.length;
  const kids = Array.from({ length: pages }, (_, index) => `${first + index} 0 R`);
  return pdfFile([
    '<</Type/Catalog/Pages 2 0 R>>',
    `<</Type/Pages/Kids[${kids.join(' ')}]/Count ${pages}/MediaBox[0 0 999 999]${resourcesWith(5)}>>`,
    'null',
    typeof content === 'string' ? pdfStream('', content) : content,
    ...objects.map(([entries, body], index) => pdfStream(entries + resourcesWith(6 + index), body)),
    ...kids.map(() => '<</Type/Page/Parent 2 0 R/Contents 4 0 R>>'),
  ]);
}

const FORM = '/Subtype/Form/BBox[0 0 9 9]';
const PATTERN = '/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 400 400]/XStep 400/YStep 400';
const FILL = '0 0 999 999 re f ';
const nested = (entries: string, content: string) => Array<[string, string]>(9).fill([entries, content]);
const forms = nested(FORM, `${'0 w '.repeat(500)}${'/X Do '.repeat(20)}`);
const picture = (side: number) =>
  `/Subtype/Image/Width ${side}/Height ${side}/ColorSpace/DeviceGray/BitsPerComponent 8`;
const blanks = pdfStream(
  '/Filter[/FlateDecode/FlateDecode]',
  deflateSync(deflateSync(Buffer.alloc(520 * MIB), { level: 1 })),
);

it.each([
  ['forms that multiply', 'drawing steps', pdfOf('/X Do', forms)],
  [
    'forms that multiply in a pattern',
    'drawing steps',
    pdfOf(`/Pattern cs /P scn ${FILL}`, [[PATTERN, '/X Do'], ...forms]),
  ],
  [
    'patterns in patterns',
    'painted',
    pdfOf(`/Pattern cs /P scn ${FILL}`, [...nested(PATTERN, `/Pattern cs /P scn ${FILL.repeat(20)}`), [PATTERN, FILL]]),
  ],
  ['states that are saved and never restored', 'drawing steps', pdfOf('q '.repeat(99_999))],
  [
    'one endless text',
    'drawing steps',
    pdfOf('/X Do', [[`${FORM}/Filter/FlateDecode`, deflateSync(`(${'a'.repeat(7e7)}`)]]),
  ],
  ['paint over paint', 'painted', pdfOf(FILL.repeat(9000))],
  ['a picture over itself', 'painted', pdfOf(`999 0 0 999 0 0 cm ${'/X Do '.repeat(9000)}`, [[picture(2), 'abcd']])],
  ['dashes', 'painted', pdfOf(`[.001] 0 d ${'0 0 m 999 999 l S '.repeat(99)}`)],
  ['a giant picture', 'megapixels in a picture', pdfOf('/X Do', [[picture(60_000), '']])],
  ['a stream that unpacks to a great size', 'unpacked bytes', pdfOf(blanks)],
])('a PDF with %s is past the limit on %s', async (_, limit, pdf) => {
  await expect(check({ 'a.pdf': pdf })).rejects.toMatchObject({
    code: 'limit',
    message: expect.stringContaining(limit),
  });
});

it('a costly PDF is not held against the one that is read beside it', async () => {
  const honest = await pdfReport([{ seals: [{ svg: genuine.svg }] }]);
  const [costly, result] = await Promise.allSettled([
    check({ 'a.pdf': pdfOf('/X Do', forms) }),
    check({ 'b.pdf': honest }),
  ]);
  expect(costly.status).toBe('rejected');
  expect(result.status === 'fulfilled' && outcomes(result.value)).toEqual(['VERIFIED 1']);
  expect('_rawMinBufferLength' in {}).toBe(false);
});

it('a PDF is refused where its pages are each within the limits, but together too costly', async () => {
  const pdf = pdfOf(`[.001] 0 d ${'0 -9 m 999 -999 l S '.repeat(6)}`, [], 9);
  await expect(check({ 'a.pdf': pdf })).rejects.toMatchObject({ message: expect.stringContaining('each MiB') });
});

it('a larger document may take more work', () => {
  expect(() => new Workload({ path: 'a', size: 9 }).spend(4e10)).toThrow('each MiB');
  expect(() => new Workload({ path: 'a', size: 2 * MIB }).spend(4e10)).not.toThrow();
});

it('lets a large file take longer to parse than a small one, as a dense plot does', () => {
  const parse = (mebibytes: number, millionSteps: number) => () =>
    new PdfMeter(new Workload({ path: 'plot.pdf', size: mebibytes * 2 ** 20 })).parseBytes(millionSteps * 64e6);
  expect(parse(1, 3)).toThrow('drawing steps');
  expect(parse(8, 3)).not.toThrow();
  expect(parse(100, 5)).toThrow('drawing steps');
});
