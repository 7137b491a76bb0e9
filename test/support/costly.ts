// Small documents that would take minutes or gigabytes to draw.
import { deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { dataUri, pdfFile, pdfStream } from './documents.ts';

const MIB = 2 ** 20;
const resourcesWith = (next: number) => `/Resources<</XObject<</X ${next} 0 R>>/Pattern<</P ${next} 0 R>>>>`;

/** Its pages all draw `content`. There, and in each object, /X and /P name the next object. */
export function pdfOf(
  content: string | Buffer,
  objects: [entries: string, content: string | Buffer][] = [],
  pages = 1,
) {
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
const blanks = (mebibytes: number) => deflateSync(deflateSync(Buffer.alloc(mebibytes * MIB), { level: 1 }));

export const COSTLY_PDFS = {
  'forms that multiply': () => pdfOf('/X Do', forms),
  'forms that multiply in a pattern': () => pdfOf(`/Pattern cs /P scn ${FILL}`, [[PATTERN, '/X Do'], ...forms]),
  'patterns in patterns': () =>
    pdfOf(`/Pattern cs /P scn ${FILL}`, [...nested(PATTERN, `/Pattern cs /P scn ${FILL.repeat(20)}`), [PATTERN, FILL]]),
  'states that are never restored': () => pdfOf('q '.repeat(400_000)),
  'one endless text': () => pdfOf('/X Do', [[`${FORM}/Filter/FlateDecode`, deflateSync(`(${'a'.repeat(4e8)}`)]]),
  'paint over paint': () =>
    pdfOf('/X Do '.repeat(99), [['/Subtype/Form/BBox[0 0 999 999]', '0 0 m 999 9 l 9 999 l f '.repeat(2000)]]),
  'a picture over itself': () => pdfOf(`999 9 9 999 0 0 cm ${'/X Do '.repeat(9000)}`, [[picture(2), 'abcd']]),
  dashes: () => pdfOf(`[.002] 0 d ${'0 0 m 999 999 l S '.repeat(9000)}`),
  'a giant picture': () => pdfOf('/X Do', [[picture(60_000), '']]),
  'many large pictures': () => {
    const data = deflateSync(Buffer.alloc(1_600_000, Buffer.of(129, 7))).toString('hex');
    return pdfOf(`BI /W 10000/H 10000/CS/G/BPC 8/F[/AHx/Fl/RL] ID ${data}> EI `.repeat(40));
  },
  'a stream that unpacks to a great size': () => pdfOf(pdfStream('/Filter[/FlateDecode/FlateDecode]', blanks(1500))),
  'many pages that are each drawn': () => pdfOf(FILL.repeat(200), [], 2000),
};

export const wrap = (body: string, size = 'width="100" height="100"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${body}</svg>`;
export const levels = (depth: number, level: (index: number) => string) =>
  Array.from({ length: depth }, (_, index) => level(index)).join('');
const square = (attributes: string) => `<rect x="-60" y="-60" width="120" height="120" ${attributes}/>`;
const filtered = (steps: string) => `<filter id="f">${steps}</filter>${square('filter="url(#f)"')}`;
const uses = levels(9, (i) => `<g id="u${i}">${`<use href="#u${i + 1}"/>`.repeat(10)}</g>`);
const chain = (element: string, attribute: string, more = '') =>
  levels(
    9,
    (i) =>
      `<${element} id="e${i}" ${more}>${square(`class="e${i + 1}"`).repeat(10)}</${element}><style>.e${i}{${attribute}:url(#e${i})}</style>`,
  ) + square('class="e0"');
const zigzag = `M0 0${' L1 1 L0 1'.repeat(20)}`;
const blank = (side: number) =>
  sharp({ create: { width: side, height: side, channels: 3, background: '#fff' } })
    .png()
    .toBuffer();
const giant = Buffer.from(await blank(640))
  .fill(0x7f, 18, 19)
  .fill(0x7f, 22, 23);
const large = await blank(4000);

/** Each is to be put inside a seal's own SVG. */
export const COSTLY_SVG_PARTS = {
  use: () => uses,
  'sheer number': () => '<g/>'.repeat(9e6),
  patterns: () => chain('pattern', 'fill', 'width="1" height="1"'),
  'inherited patterns': () =>
    levels(
      9,
      (i) => `<pattern id="e${i}" width="1" height="1" fill="url(#e${i + 1})">${square('').repeat(10)}</pattern>`,
    ) + square('fill="url(#e0)"'),
  masks: () => chain('mask', 'mask'),
  'clip paths': () => chain('clipPath', 'clip-path'),
  markers: () =>
    levels(8, (i) => `<marker id="m${i}"><path d="${zigzag}" marker-mid="url(#m${i + 1})"/></marker>`) +
    `<path d="${zigzag}" marker-mid="url(#m0)"/>`,
  'markers from a style sheet': () =>
    levels(
      8,
      (i) =>
        `<style>.m${i}{marker:url(#m${i})}</style><marker id="m${i}"><path class="m${i + 1}" d="${zigzag}"/></marker>`,
    ) + `<path class="m0" d="${zigzag}"/>`,
  selectors: () => `<style>x ${'g '.repeat(20)}{fill:red}</style>${'<g>'.repeat(60)}${'</g>'.repeat(60)}`,
  'a huge tile': () => `<pattern id="p" width="900" height="900">${square('')}</pattern>${square('fill="url(#p)"')}`,
  morphology: () => filtered('<feMorphology radius="500"/>'),
  turbulence: () => filtered('<feTurbulence baseFrequency=".1" numOctaves="100000"/>'),
  convolution: () => filtered(`<feConvolveMatrix order="100" kernelMatrix="${'1 '.repeat(10_000)}"/>`),
  'filter steps': () => filtered('<feOffset/>'.repeat(100)),
  'filter functions': () => square(`filter="${'blur(9) '.repeat(500)}"`),
  dashes: () => '<path d="M0 0H60" stroke="red" stroke-dasharray=".0001"/>'.repeat(20),
  overdraw: () => square('opacity=".5"').repeat(20_000),
  'a giant picture': () => `<image width="9" height="9" href="${dataUri('image/png', giant)}"/>`,
  'a large picture many times': () =>
    `<image id="i" width="9" height="9" href="${dataUri('image/png', large)}"/>${'<use href="#i"/>'.repeat(500)}`,
  'an SVG inside it': () => `<image width="9" height="9" href="${dataUri('image/svg+xml', wrap(uses))}"/>`,
};

export const COSTLY_PAGES = {
  'rules and elements that multiply': () =>
    `<style>${'b g { fill: red }'.repeat(30_000)}</style><svg>${'<g/>'.repeat(90_000)}</svg>`,
  'elements that are left open': () => `<svg></svg>${'<div>'.repeat(200_000)}`,
  'formatting that is opened again and again': () =>
    `<svg></svg>${levels(20_000, (index) => `<p><b id=${index}>x</p>`)}`,
};
