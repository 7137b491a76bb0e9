// An SVG as a sheet, of which any part can be drawn at any size.
import { groupBy } from '../collections.ts';
import { SVG_NAMESPACE, writeXml } from '../encoding/write-xml.ts';
import { descendants, parseXml } from '../encoding/xml.ts';
import { enforce } from '../limits.ts';
import type { Pixels, Platform } from '../platform.ts';
import { loadResvg, renderSvg, simplifySvg } from './resvg.ts';
import { type Box, type Sheet, sizeOf } from './sheet.ts';
import { type Drawing, cropDrawing, hasNestedLayers, largestTile } from './svg-crop.ts';
import { viewBoxTransform } from './svg-geometry.ts';

export interface SvgSheet extends Sheet {
  /** How many characters the drawing takes once it is written out. */
  length: number;
  holdsPictures: boolean;
}

/** With layers inside layers, drawing any part may take a canvas of a quarter of the sheet. */
const MAX_LAYERED_PIXELS = 40e6;

export async function openSvg(text: string, subject: string, platform: Platform): Promise<SvgSheet> {
  await loadResvg(platform);
  const plain = simplifySvg(text);
  const root = parseXml(plain, subject);
  const elements = descendants(root);
  const [width, height] = [Number(root.attributes.get('width')), Number(root.attributes.get('height'))];
  const drawing = { root, width, height, byId: groupBy(elements, ({ attributes }) => attributes.get('id')) };
  return {
    width,
    height,
    ...(hasNestedLayers(root) && { maxScale: Math.sqrt(MAX_LAYERED_PIXELS / (width * height)) }),
    length: plain.length,
    holdsPictures: elements.some(({ attributes }) => attributes.get('href')?.startsWith('data:')),
    draw: (scale, box) => Promise.resolve(draw(drawing, scale, box, subject)),
  };
}

function draw(whole: Drawing, scale: number, box: Box, subject: string): Pixels {
  const { root, canvas } = cropDrawing(whole, scale, box);
  // Enforce a limit, since resvg would silently skip a pattern whose tile does not fit its memory.
  const toPixels = viewBoxTransform(root, whole.width * scale, whole.height * scale);
  enforce('pictureMegapixels', largestTile(root, toPixels, whole) / 1e6, subject);
  const { width, height } = sizeOf(canvas);
  const view = [canvas.left, canvas.top, width, height].map((value) => value / scale).join(' ');
  const content = writeXml({ ...root, attributes: new Map(root.attributes).set('overflow', 'visible') });
  const { data } = renderSvg(
    `<svg xmlns="${SVG_NAMESPACE}" width="${width}" height="${height}" viewBox="${view}">${content}</svg>`,
  );

  // The canvas may reach further up and to the left than the box.
  const size = sizeOf(box);
  for (let row = 0; row < size.height; row++) {
    const end = 4 * width * (row + box.top - canvas.top + 1);
    data.copyWithin(4 * size.width * row, end - 4 * size.width, end);
  }
  return { ...size, data: data.subarray(0, 4 * size.width * size.height) };
}
