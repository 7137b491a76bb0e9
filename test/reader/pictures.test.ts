import fc from 'fast-check';
import sharp, { type Sharp } from 'sharp';
import { describe, expect, test } from 'vitest';
import { encodeBarcode } from '../../src/engine/formats/seal/barcode.ts';
import { detectSeals, isSeal } from '../../src/engine/formats/seal/decoder/detect-seals.ts';
import { encodeRing } from '../../src/engine/formats/seal/ring.ts';
import { tabulate } from '../../src/engine/imaging/series.ts';
import type { Pixels } from '../../src/engine/platform.ts';
import { drawBarcode } from '../../src/issuer/draw.ts';
import { verify } from '../../src/node/library.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { seededRandom, seededSeal } from '../support/frames.ts';
import { seeded } from '../support/property.ts';
import { verdicts } from '../support/results.ts';
import { toPng, withPart } from '../support/seals.ts';

const [seal, other] = await Promise.all([seededSeal('pictures'), seededSeal('other')]);
const channelsOf = ({ signed, record }: typeof seal) => ({ barcode: encodeBarcode(signed), ring: record.seal_id });
const BOTH = channelsOf(seal);
const SIDE = 512;
const WHITE = { background: '#fff' };

const sharply = (svg: string) => toPng(svg, SIDE);
/** Too soft for the quick pass. */
const softly = async (svg: string) => edit(await sharply(svg), (picture) => picture.blur(2.6));
const edit = (png: Buffer, change: (picture: Sharp) => Sharp) => change(sharp(png)).png().toBuffer();
const readingsIn = async (pixels: Pixels) =>
  (await detectSeals(pixels, nodePlatform)).finds.filter(isSeal).map(({ reading }) => reading);
const read = async (png: Buffer) => readingsIn(await nodePlatform.decodePicture(png));
const withoutBorder = (svg: string) => svg.replace(/<circle[^>]*stroke[^>]*>/, '');
const withRingAttribute = (attribute: string) => seal.svg.replace('id="ring"', `id="ring" ${attribute}`);

function page(width: number, height: number, parts: [Buffer, number, number][]) {
  return sharp({ create: { width, height, channels: 3, ...WHITE } })
    .composite(parts.map(([input, left, top]) => ({ input, left, top })))
    .png({ compressionLevel: 1 })
    .toBuffer();
}

const inRow = (...parts: Buffer[]) =>
  page(
    parts.length * SIDE,
    SIDE,
    parts.map((part, at) => [part, at * SIDE, 0]),
  );

/** Ink of one colour, with the picture's darkness as its opacity. */
async function asInk(png: Buffer, background: string) {
  const alpha = await edit(png, (picture) => picture.negate().toColourspace('b-w'));
  return sharp({ create: { width: SIDE, height: SIDE, channels: 3, background } })
    .joinChannel(alpha)
    .png()
    .toBuffer();
}

const CHANGES: Record<string, (png: Buffer) => Promise<Buffer>> = {
  'as it is': async (png) => png,
  'upside down': (png) => edit(png, (picture) => picture.rotate(180)),
  turned: (png) => edit(png, (picture) => picture.rotate(127, WHITE)),
  mirrored: (png) => edit(png, (picture) => picture.flop()),
  inverted: (png) => edit(png, (picture) => picture.negate()),
  'mirrored, turned and inverted': (png) => edit(png, (picture) => picture.flip().rotate(33, WHITE).negate()),
  stretched: (png) => edit(png, (picture) => picture.resize(1201, SIDE - 1, { fit: 'fill' })),
  'black on nothing': (png) => asInk(png, '#000'),
  'white on nothing': (png) => asInk(png, '#fff'),
  'yellow on white': async (png) => edit(await asInk(png, '#fe0'), (picture) => picture.flatten(WHITE)),
  'red on a green as bright': async (png) =>
    edit(await asInk(png, '#f00'), (it) => it.flatten({ background: '#008200' })),
};

describe.each([
  ['a sharp seal', sharply],
  ['a blurred seal', softly],
])('%s', async (_, draw) => {
  const [png, [clean]] = await Promise.all([draw(seal.svg), sharply(seal.svg).then(read)]);

  test.each(Object.keys(CHANGES))('%s', async (name) => {
    const readings = await read(await CHANGES[name](png));
    expect(readings).toMatchObject([{ ...BOTH, modules: clean.modules, cells: encodeRing(BOTH.ring) }]);
  });
});

test('a small seal in a photo of 50 megapixels', async () => {
  const [width, height, side] = [8660, 5774, 260];
  const small = await nodePlatform.decodePicture(await toPng(seal.svg, side));
  const data = new Uint8ClampedArray(4 * width * height).fill(255);
  for (let y = 0; y < side; y++) {
    data.set(small.data.subarray(4 * side * y, 4 * side * (y + 1)), 4 * ((5000 + y) * width + 8000));
  }
  expect(await readingsIn({ width, height, data })).toMatchObject([BOTH]);
});

test('a large, blurred seal', async () => {
  expect(await read(await edit(await softly(seal.svg), (picture) => picture.resize(3000)))).toMatchObject([BOTH]);
});

test('a blurred seal on a dark page', async () => {
  const svg = seal.svg.replace('<circle', '<rect x="-64" y="-64" width="128" height="128"/><circle');
  const png = await edit(await softly(svg), (picture) => picture.extend({ left: 99, top: 99, background: '#000' }));
  expect(await read(png)).toMatchObject([BOTH]);
});

test('a seal needs no border where it is sharp', async () => {
  const png = await sharply(withoutBorder(seal.svg));
  expect(await read(png)).toMatchObject([BOTH]);
  expect(await read(await CHANGES.inverted(png))).toMatchObject([BOTH]);
});

describe('several seals', () => {
  test('an easy one does not hide a blurred one, an inverted one or one with no barcode', async () => {
    const inverted = await CHANGES.inverted(await sharply(other.svg));
    const bare = await CHANGES.mirrored(await sharply(withPart(other.svg, 'barcode', undefined)));
    expect(await read(await inRow(await sharply(seal.svg), await softly(other.svg), inverted, bare))).toMatchObject([
      BOTH,
      channelsOf(other),
      channelsOf(other),
      { barcode: undefined, ring: other.record.seal_id },
    ]);
  });

  test('one in black ink does not hide one in white, which shows on a dark screen', async () => {
    const inks = [await asInk(await sharply(seal.svg), '#000'), await asInk(await sharply(other.svg), '#fff')];
    const both = await sharp(inks, { join: { across: 2 } })
      .png()
      .toBuffer();
    expect(await read(both)).toMatchObject([BOTH, channelsOf(other)]);
  });

  test('two in one place are both read, where the screen’s colour decides which shows', async () => {
    const [onWhite, onBlack] = await Promise.all(
      [seal, other].map(async ({ svg }) =>
        sharp(await sharply(svg))
          .greyscale()
          .raw()
          .toBuffer(),
      ),
    );
    const data = new Uint8ClampedArray(4 * SIDE * SIDE);
    for (let at = 0; at < onWhite.length; at++) {
      const [light, dark] = [128 + onWhite[at] / 2, onBlack[at] / 2];
      const alpha = 255 - light + dark;
      data.fill((255 * dark) / (alpha || 1), 4 * at, 4 * at + 3)[4 * at + 3] = alpha;
    }
    expect(await readingsIn({ width: SIDE, height: SIDE, data })).toMatchObject([BOTH, channelsOf(other)]);
  });

  test('a barcode is never joined to the ring beside it', async () => {
    const halves = await Promise.all(
      (['ring', 'barcode'] as const).map((id) => sharply(withPart(seal.svg, id, undefined))),
    );
    expect(await read(await inRow(...halves))).toMatchObject([
      { ...BOTH, ring: undefined },
      { ...BOTH, barcode: undefined },
    ]);
  });

  test('a sheet of labels is read row by row', async () => {
    const seals = await Promise.all(tabulate(12, (index) => seededSeal(`label-${index}`)));
    const parts = await Promise.all(seals.map(({ svg }) => toPng(svg, 300)));
    const sheet = await page(
      1200,
      900,
      parts.map((png, at) => [png, (at % 4) * 300, (at >> 2) * 300]),
    );
    expect(await read(sheet)).toMatchObject(seals.map(channelsOf));
  });

  test('each gets its own report, with a crop that shows it', async () => {
    const forged = await edit(await softly(withPart(seal.svg, 'ring', other.svg)), (picture) => picture.linear(0.5));
    const data = await inRow(await sharply(seal.svg), forged);
    const result = await verify([{ path: 'page.png', data }], { trust: seal.key.trust });
    expect(verdicts(result).toSorted()).toEqual(['INVALID', 'VERIFIED']);
    for (const { verdict, exhibits } of result.reports) {
      const crop = Buffer.from(exhibits.find((exhibit) => exhibit.kind === 'seal')!.crop!, 'base64');
      const { channels } = await sharp(crop, { failOn: 'warning' }).stats();
      expect(channels[0].max > 200).toBe(verdict === 'VERIFIED');
      const [{ ring }] = await read(crop);
      expect(ring).toBe((verdict === 'VERIFIED' ? seal : other).record.seal_id);
    }
  });
});

describe('a ring', () => {
  test.each([
    ['#aaa', BOTH.ring],
    ['#f0f0f0', undefined],
    ['#fdfdfd', undefined],
  ])('in %s', async (colour, ring) => {
    expect(await read(await sharply(withRingAttribute(`fill="${colour}"`)))).toMatchObject([{ ...BOTH, ring }]);
  });

  test('that is faint gives way to the one that can be seen', async () => {
    const visible = /<path id="ring"[^>]*>/.exec(other.svg)![0];
    const svg = withRingAttribute('fill="#eee"').replace('</svg>', `${visible}</svg>`);
    expect(await read(await sharply(svg))).toMatchObject([{ ...BOTH, ring: other.record.seal_id }]);
  });

  test.each(['rotate(90)', 'scale(-1 1)'])('that does not line up with its barcode is unread: %s', async (change) => {
    const svg = withRingAttribute(`transform="${change}"`);
    for (const draw of [sharply, softly])
      expect(await read(await draw(svg))).toMatchObject([{ ...BOTH, ring: undefined }]);
  });
});

test('a barcode that is too faint to see is unread', async () => {
  const svg = seal.svg.replace('id="barcode"', 'id="barcode" fill="#f4f4f4"');
  expect(await read(await sharply(svg))).toMatchObject([{ ...BOTH, barcode: undefined }]);
});

test('a barcode that is no record is reported where it is sharp, and is unread where it is not', async () => {
  const barcode = BOTH.barcode.slice(0, 300);
  const svg = withPart(seal.svg, 'barcode', drawBarcode(barcode));
  expect(await read(await sharply(svg))).toMatchObject([{ ...BOTH, barcode }]);
  expect(await read(await softly(svg))).toMatchObject([{ ...BOTH, barcode: undefined }]);
});

describe('no reading comes from', () => {
  const dashes = (r: number, pattern: string) =>
    `<circle r="${r}" fill="none" stroke="#000" stroke-width="4" stroke-dasharray="${pattern}"/>`;
  const empty = withPart(withPart(seal.svg, 'ring', undefined), 'barcode', undefined);

  test.each([
    ['a circle', empty],
    ['a dial', empty.replace('</svg>', `${dashes(56, '3 5 8 3')}${dashes(52, '5 3')}</svg>`)],
    ['a target', empty.replace('</svg>', `${tabulate(6, (at) => dashes(8 + 8 * at, 'none')).join('')}</svg>`)],
  ])('%s', async (_, svg) => {
    expect(await read(await sharply(svg))).toEqual([]);
  });

  test('noise of any size and grain', async () => {
    const side = fc.integer({ min: 1, max: 300 });
    const property = fc.asyncProperty(side, side, fc.integer({ min: 1, max: 40 }), async (width, height, grain) => {
      const colours = tabulate(4099, seededRandom(`${width} ${height}`));
      const data = new Uint8ClampedArray(4 * width * height).map((_, at) => {
        const [x, y] = [Math.floor(((at >> 2) % width) / grain), Math.floor((at >> 2) / width / grain)];
        return 256 * colours[(4 * (y * 300 + x) + (at & 3)) % colours.length];
      });
      const { finds, foreignCodes } = await detectSeals({ width, height, data }, nodePlatform);
      expect([finds.filter(({ hasFinderPatterns }) => hasFinderPatterns), foreignCodes]).toEqual([[], 0]);
    });
    await fc.assert(property, seeded(40));
  });
});

test('damage may leave a channel unread, but never changes what it says', async () => {
  const clean = await nodePlatform.decodePicture(await sharply(seal.svg));
  const place = fc.nat(SIDE - 1);
  const blot = fc.record({ left: place, top: place, size: fc.integer({ min: 10, max: 130 }), grey: fc.nat(255) });
  const property = fc.asyncProperty(fc.array(fc.noBias(blot), { minLength: 3, maxLength: 10 }), async (blots) => {
    const data = clean.data.slice();
    for (const { left, top, size, grey } of blots) {
      for (let y = top; y < Math.min(SIDE, top + size); y++) {
        for (let x = left; x < Math.min(SIDE, left + size); x++)
          data.fill(grey, 4 * (y * SIDE + x), 4 * (y * SIDE + x) + 3);
      }
    }
    const readings = await readingsIn({ ...clean, data });
    expect(readings.length).toBeLessThan(2);
    for (const { barcode = BOTH.barcode, ring = BOTH.ring } of readings) expect({ barcode, ring }).toEqual(BOTH);
  });
  await fc.assert(property, seeded(15));
});
