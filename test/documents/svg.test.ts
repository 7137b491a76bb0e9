import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import sharp from 'sharp';
import { describe, expect, it, vi } from 'vitest';
import { Verifier } from '../../src/engine/verifier.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { levels, wrap } from '../support/costly.ts';
import { dataUri, svgPage } from '../support/documents.ts';
import { codes } from '../support/results.ts';
import { toPng, withPart } from '../support/seals.ts';
import {
  check,
  forged,
  gapsIn,
  genuine,
  key,
  lookalike,
  omissions,
  other,
  outcomes,
  withoutMetadata,
} from './support.ts';

const { svg } = genuine;
const png = await toPng(svg);
const sealWith = (body: string) => svg.replace('</svg>', `${body}</svg>`);
const read = (text: string) => check({ 'picture.svg': text });

describe('an SVG that is a page', () => {
  it('has all its seals found, large and small', async () => {
    const seals = [
      { svg, size: 120, y: 10 },
      { svg: other.svg, size: 12, y: 200 },
      { svg: forged, size: 15, x: 180, y: 270 },
    ];
    const page = svgPage({ seals });
    for (const text of [page, withoutMetadata(page)]) {
      expect(outcomes(await read(text))).toEqual(['VERIFIED', 'VERIFIED', 'INVALID']);
    }
  });

  it('shows a small seal in layers inside layers', async () => {
    const page = svgPage({ seals: [{ svg, size: 12, x: 90, y: 100 }] });
    const layers = '<g opacity=".9"><rect x="-9000" width="5" height="5" opacity=".5"/><g opacity=".9">';
    const text = page.replace('<rect', `${layers}<rect`).replace(/<\/svg>$/, '</g></g></svg>');
    expect(outcomes(await read(text))).toEqual(['VERIFIED']);
  });

  it('is not called tampered where a seal on it cannot be read', async () => {
    const seals = [{ svg: withPart(svg, 'ring', undefined) }];
    expect(outcomes(await read(svgPage({ seals })))).toEqual(['UNVERIFIED']);
    const photo = dataUri('image/png', await toPng(seals[0]!.svg));
    expect(outcomes(await read(wrap(`<image width="100" height="100" href="${photo}"/>`)))).toEqual(['UNVERIFIED']);
  });

  it('is not called tampered for being square', async () => {
    const page = svgPage({ height: 210, seals: [{ svg: withPart(svg, 'ring', undefined) }] });
    expect(outcomes(await read(withoutMetadata(page)))).toEqual(['UNVERIFIED']);
  });

  it('never holds one seal’s metadata against another’s drawing', async () => {
    const [first, second] = [svg, other.svg].map((each) => withPart(each, 'barcode', undefined));
    const ringsOnly = svgPage({ seals: [{ svg: first, y: 200 }, { svg: second }] });
    expect(outcomes(await read(ringsOnly))).toEqual(['UNVERIFIED', 'UNVERIFIED']);
    const oneOffThePage = svgPage({ seals: [{ svg, x: 900 }, { svg: withoutMetadata(other.svg) }] });
    expect(outcomes(await read(oneOffThePage))).toEqual(['UNVERIFIED', 'VERIFIED']);
  });

  it('reports what looks like a second seal and cannot be read', async () => {
    const page = svgPage({ seals: [{ svg }, { svg: withoutMetadata(lookalike), y: 200 }] });
    expect(outcomes(await read(page))).toEqual(['VERIFIED', 'UNVERIFIED']);
  });

  it.each(['jpeg', 'webp'] as const)('is read where it wraps a %s photo', async (format) => {
    const photo = sharp(png).extend({ left: 2400, top: 1400, background: '#ccc' }).toFormat(format);
    const image = `<image width="304" height="204" href="${dataUri(`image/${format}`, await photo.toBuffer())}"/>`;
    expect(outcomes(await read(wrap(image, 'viewBox="0 0 304 204"')))).toEqual(['VERIFIED']);
  });

  it('is read with a shadow, a pattern, a clip, dashes and a plot of 3,000 points', async () => {
    const defs =
      '<filter id="s"><feDropShadow stdDeviation="1"/></filter><clipPath id="c"><rect width="210" height="70"/></clipPath>' +
      '<pattern id="p" width="4" height="4" patternUnits="userSpaceOnUse"><rect width="2" height="2"/></pattern><circle id="d" r=".2"/>';
    const dots = levels(3000, (index) => `<use href="#d" x="${(index * 7.31) % 200}" y="${(index * 0.377) % 60}"/>`);
    const art = `<defs>${defs}</defs><g clip-path="url(#c)">${dots}</g><rect x="90" y="150" width="100" height="100" fill="url(#p)" filter="url(#s)" stroke="red" stroke-dasharray="1"/>`;
    expect(outcomes(await read(svgPage({ seals: [{ svg }] }).replace(/<\/svg>$/, `${art}</svg>`)))).toEqual([
      'VERIFIED',
    ]);
  });
});

it('a graph of 3,000 long lines is within the limits', async () => {
  const lines = '<line x2="100" y2="100" stroke="red" stroke-width=".1"/>'.repeat(3000);
  expect(codes(await read(wrap(lines)), 'unverified')).toEqual(['seal.not-found']);
});

describe('a seal’s own SVG', async () => {
  const image = (uri: string) => `<image x="-64" y="-64" width="128" height="128" href="${uri}"/>`;
  const asWebp = async (seal: string) =>
    dataUri(
      'image/webp',
      await sharp(await toPng(seal))
        .webp()
        .toBuffer(),
    );
  const blank = withPart(withPart(svg, 'ring', undefined), 'barcode', undefined);

  it('takes no channel from a picture that it does not show', async () => {
    const text = blank.replace('</svg>', `<defs>${image(await asWebp(svg))}</defs></svg>`);
    expect(outcomes(await read(text))).toEqual(['INVALID']);
  });

  it.each([
    ['WebP', await asWebp(forged)],
    ['PNG that is labelled as a JPEG', dataUri('image/jpeg', await toPng(forged))],
    ['PNG that is labelled as mere bytes', dataUri('application/octet-stream', await toPng(forged))],
  ])('is read with the %s that covers it', async (_, uri) => {
    expect(outcomes(await read(sealWith(image(uri))))).toEqual(['INVALID']);
  });

  it('does not hide a small seal in its corner', async () => {
    const small = withoutMetadata(forged).replace('width="50mm" height="50mm"', 'x="46" y="46" width="18" height="18"');
    expect(outcomes(await read(sealWith(small)))).toEqual(['VERIFIED', 'INVALID']);
  });

  it.each(['<script>draw()</script>', '<foreignObject/>', '<image href="seal.png"/>'])(
    'says that %s was not drawn',
    async (part) => {
      expect(omissions(await read(sealWith(part)))).toContain('seal.unread-pictures');
    },
  );

  it('is not read in full where it moves', async () => {
    const moving = sealWith('<set href="#ring" attributeName="d" to="M0 0"/>');
    expect([await gapsIn('a.svg', svg), await gapsIn('a.svg', moving)]).toEqual([[], ['seal.unread-frames']]);
  });
});

describe('an SVG with no sensible size or content', () => {
  it.each(['width="1e9" height="1"', 'width="0.001" height="1e7"', 'width="1e30" height="1e30"'])(
    'shows nothing at %s',
    async (size) => {
      const text = withoutMetadata(svg).replace(/viewBox.*?height="50mm"/, size);
      expect(outcomes(await read(text))).toEqual(['UNVERIFIED']);
    },
  );

  it('is not read where its entities multiply', async () => {
    const entities = levels(9, (i) => `<!ENTITY e${i} "${`&e${i + 1};`.repeat(10)}">`);
    const result = await read(`<!DOCTYPE svg [${entities}<!ENTITY e9 "x">]>${wrap('<text>&e0;</text>')}`);
    expect(codes(result, 'unverified')).toEqual(['intake.damaged']);
  });
});

it('loads nothing that an SVG names', async () => {
  let requests = 0;
  const server = createServer((_, response) => response.end(png, () => requests++)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/seal.png`;
  const result = await read(
    sealWith(`<style>@import url(${url});</style><image width="9" height="9" href="${url}"/><use href="${url}#a"/>`),
  );
  server.close();
  expect([outcomes(result), requests]).toEqual([['VERIFIED'], 0]);
});

it('reads a seal beside and after SVGs at which resvg panics', async () => {
  const panic = wrap(`<filter id="f" width="1e9"><feTile/></filter><g filter="url(#f)">${withoutMetadata(svg)}</g>`);
  const beside = await check({
    'a.html': `${levels(60, (index) => `<p>${panic.replace('"f"', `"f" class="c${index}"`)}`)}${svg}`,
  });
  expect(outcomes(beside)).toEqual(['VERIFIED']);
  expect(outcomes(await read(svgPage({ seals: [{ svg }] })))).toEqual(['VERIFIED']);
});

it('reads a plain seal with no document worker, and anything more in one', async () => {
  const readDocument = vi.fn(nodePlatform.readDocument);
  const verdictOf = async (data: string) =>
    (
      await new Verifier({ ...nodePlatform, readDocument }).verify([{ path: 'a.svg', data }], {
        trust: key.trust,
        at: new Date(),
      })
    ).verdict;
  expect([await verdictOf(svg), await verdictOf(forged)]).toEqual(['VERIFIED', 'INVALID']);
  expect(readDocument).not.toHaveBeenCalled();
  const more = [
    '<use href="#ring"/>',
    '<path stroke-dasharray="1"/>',
    '<metadata><style>g{}</style></metadata>',
    '<g/>'.repeat(3000),
  ];
  for (const part of more) expect(await verdictOf(sealWith(part))).toBe('VERIFIED');
  expect(readDocument).toHaveBeenCalledTimes(more.length);
});
