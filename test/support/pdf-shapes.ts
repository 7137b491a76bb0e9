// PDFs in which a seal is put together from unusual parts. Each starts from the seal as a grid of dark and light cells.
import sharp from 'sharp';
import { groupBy } from '../../src/engine/collections.ts';
import { pdfFile, pdfStream } from './documents.ts';
import { toPng } from './seals.ts';

/** Two cells to a module. */
const SIDE = 256;
const TILE = 16;

type Run = [x: number, y: number, length: number];
export type Shapes = keyof typeof MAKERS;

/** The dark runs of each row, with y upward. */
export async function shapesOf(svg: string): Promise<Run[]> {
  const cells = await sharp(await toPng(svg, SIDE))
    .flip()
    .toColourspace('b-w')
    .raw()
    .toBuffer();
  return Array.from({ length: SIDE }, (_, y) => {
    const row = Array.from(cells.subarray(y * SIDE, (y + 1) * SIDE), (value) => (value < 128 ? '#' : ' ')).join('');
    return Array.from(row.matchAll(/#+/g), (run): Run => [run.index, y, run[0].length]);
  }).flat();
}

const rectangles = (runs: Run[]) => `${runs.map(([x, y, length]) => `${x} ${y} ${length} 1 re`).join('\n')} f`;
const cellsOf = (runs: Run[]) =>
  runs.flatMap(([x, y, length]) => Array.from({ length }, (_, at): Run => [x + at, y, 1]));
const shown = (size: number, glyphs: [x: number, y: number, id: number][]) =>
  `BT /F ${size} Tf ${glyphs.map(([x, y, id]) => `1 0 0 1 ${x} ${y} Tm <${id.toString(16).padStart(4, '0')}> Tj`).join('\n')} ET`;

/** Each gives the page's instructions, and then the objects from the fifth on. /F and /P name the first of those. */
const MAKERS = {
  'small images': (runs: Run[]) => [
    runs.map(([x, y, length]) => `q ${length} 0 0 1 ${x} ${y} cm /X Do Q`).join('\n'),
    pdfStream('/Subtype/Image/Width 2/Height 2/ColorSpace/DeviceGray/BitsPerComponent 8', '\0\0\0\0'),
  ],
  'a Type 3 font': (runs: Run[]) => [
    'BT /F 1 Tf (a) Tj ET',
    `<</Type/Font/Subtype/Type3/FontBBox[0 0 ${SIDE} ${SIDE}]/FontMatrix[1 0 0 1 0 0]/FirstChar 97/LastChar 97/Widths[1]` +
      '/Encoding<</Differences[97/a]>>/CharProcs<</a 6 0 R>>>>',
    pdfStream('', `1 0 d0 ${rectangles(runs)}`),
  ],
  'a pattern': (runs: Run[], place: string) => [
    `/Pattern cs /P scn 0 0 ${SIDE} ${SIDE} re f`,
    pdfStream(
      `/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 ${SIDE} ${SIDE}]/XStep ${SIDE}/YStep ${SIDE}/Matrix[${place}]/Resources<<>>`,
      rectangles(runs),
    ),
  ],
  dashes: (runs: Run[]) => [
    [...groupBy(runs, ([, y]) => y)]
      .map(([y, row]) => {
        const lengths = row.flatMap(([x, , length], at) => [length, (row[at + 1]?.[0] ?? 999) - x - length]);
        return `[${lengths.join(' ')}] 0 d ${row[0][0]} ${y + 0.5} m ${SIDE} ${y + 0.5} l S`;
      })
      .join('\n'),
  ],
  // pdf.js takes a glyph of 3,584 to 3,839 contours for an empty one, so some runs are repeated to get past that.
  'one glyph': (runs: Run[]) => [shown(SIDE, [[0, 0, 1]]), ...trueTypeFont([[...runs, ...runs].slice(0, 4000)], SIDE)],
  'block characters': (runs: Run[]) => [
    shown(
      1,
      cellsOf(runs).map(([x, y]) => [x, y, 1]),
    ),
    ...trueTypeFont([[[0, 0, 1]]], 1),
  ],
  'tiles of a font': (runs: Run[]) => {
    const corner = (value: number) => value - (value % TILE);
    const tiles = new Map<string, Run[]>();
    for (const [x, y] of cellsOf(runs)) {
      const key = `${corner(x)} ${corner(y)}`;
      const tile = tiles.get(key) ?? [];
      const last = tile.at(-1);
      if (last?.[1] === y % TILE && last[0] + last[2] === x % TILE) last[2]++;
      else tiles.set(key, [...tile, [x % TILE, y % TILE, 1]]);
    }
    const places = [...tiles.keys()].map(
      (key, at) => [...key.split(' ').map(Number), at + 1] as [number, number, number],
    );
    return [shown(TILE, places), ...trueTypeFont([...tiles.values()], TILE)];
  },
};

export function pdfOfShapes(runs: Run[], shapes: Shapes, millimetres: number) {
  const unit = (millimetres * 72) / 25.4 / SIDE;
  const place = `${unit} 0 0 ${unit} 70 130`;
  const [content, ...objects] = MAKERS[shapes](runs, place);
  const resources = '/Resources<</Font<</F 5 0 R>>/XObject<</X 5 0 R>>/Pattern<</P 5 0 R>>>>';
  return pdfFile([
    '<</Type/Catalog/Pages 2 0 R>>',
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    `<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]${resources}/Contents 4 0 R>>`,
    pdfStream('', `${place} cm ${content}`),
    ...objects,
  ]);
}

const words = (...values: number[]) => Buffer.from(Uint16Array.from(values).buffer).swap16();
const long = (value: number) => words(value >>> 16, value);

/** The objects of a font whose glyphs, from 1 on, are sets of rectangles in a square of `side` cells. */
function trueTypeFont(glyphs: Run[][], side: number) {
  const [em, cell] = [1024, 1024 / side];
  const outlines = glyphs.map((runs) => {
    const points = runs.flatMap(([x, y, length]) => [
      [x, y],
      [x, y + 1],
      [x + length, y + 1],
      [x + length, y],
    ]);
    const steps = (axis: number) =>
      words(...points.map((point, at) => cell * (point[axis] - (points[at - 1]?.[axis] ?? 0))));
    const head = words(runs.length, 0, 0, em, em, ...runs.map((_, at) => 4 * at + 3), 0);
    return Buffer.concat([head, Buffer.alloc(points.length, 1), steps(0), steps(1)]);
  });
  let end = 0;
  const tables = {
    glyf: Buffer.concat(outlines),
    head: words(1, 0, 0, 0, 0, 0, 0x5f0f, 0x3cf5, 0, em, ...Array(8).fill(0), 0, 0, em, em, 0, 0, 0, 1, 0),
    hhea: words(1, 0, em, ...Array(14).fill(0), 1),
    hmtx: words(em, 0, ...glyphs.map(() => 0)),
    loca: Buffer.concat([0, 0, ...outlines.map(({ length }) => (end += length))].map(long)),
    maxp: words(1, 0, glyphs.length + 1, ...Array(13).fill(0)),
  };
  let at = 12 + 16 * Object.keys(tables).length;
  const directory = Object.entries(tables).flatMap(([tag, { length }]) => [
    Buffer.from(tag),
    long(0),
    long((at += length) - length),
    long(length),
  ]);
  const file = Buffer.concat([
    words(1, 0, Object.keys(tables).length, 0, 0, 0),
    ...directory,
    ...Object.values(tables),
  ]);
  return [
    '<</Type/Font/Subtype/Type0/BaseFont/Shapes/Encoding/Identity-H/DescendantFonts[<</Type/Font/Subtype/CIDFontType2' +
      '/BaseFont/Shapes/CIDToGIDMap/Identity/FontDescriptor<</FontName/Shapes/Flags 4/FontFile2 6 0 R>>>>]>>',
    pdfStream('', file),
  ];
}
