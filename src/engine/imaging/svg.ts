// SVG is drawn by resvg on every platform: one renderer gives one verdict, and it runs no script and loads nothing.
import { groupBy } from '../collections.ts';
import { decodeDataUri } from '../encoding/data-uri.ts';
import { decodeText } from '../encoding/text.ts';
import { SVG_NAMESPACE, writeXml } from '../encoding/write-xml.ts';
import { type XmlElement, descendants, parseXml } from '../encoding/xml.ts';
import { enforce } from '../limits.ts';
import type { Pixels, Platform } from '../platform.ts';
import { enforcePictureSize, rasterKind } from './kind.ts';
import { type Resvg, startResvg } from './resvg.ts';
import { type Box, type Sheet, sizeOf, wholeSheet } from './sheet.ts';
import { cropDrawing, hasNestedLayers } from './svg-crop.ts';
import type { Drawing } from './svg-drawing.ts';
import { enforceExpansion } from './svg-expansion.ts';
import { enforceWork } from './svg-work.ts';
import { STEP_WORK, Workload } from './workload.ts';

export interface SvgSheet extends Sheet {
  /** How many characters the drawing takes once it is written out. */
  length: number;
  holdsPictures: boolean;
}

interface Job {
  resvg: Resvg;
  workload: Workload;
}

/** With layers inside layers, drawing any part may take a canvas of a quarter of the sheet. */
const MOST_LAYERED_PIXELS = 40e6;

/** Refuses, here and before each drawing, an SVG that would take very long. `root` is `text`, parsed. */
export async function openSvg(
  text: string,
  root: XmlElement,
  platform: Platform,
  workload: Workload,
): Promise<SvgSheet> {
  const job = { resvg: await startResvg(platform), workload };
  const { plain, drawing } = simplify(text, root, job, 0);
  const { width, height } = drawing;
  return {
    width,
    height,
    ...(hasNestedLayers(drawing.root) && { mostScale: Math.sqrt(MOST_LAYERED_PIXELS / (width * height)) }),
    length: plain.length,
    holdsPictures: drawing.pictures.size > 0,
    draw: (scale, box) => Promise.resolve(draw(drawing, scale, box, job)),
  };
}

/** Draws all of an SVG, with its longer side at `side` pixels. */
export async function renderSvg(text: string, side: number, platform: Platform): Promise<Pixels> {
  const workload = new Workload({ path: 'The SVG', size: text.length });
  const sheet = await openSvg(text, parseXml(text, workload.subject), platform, workload);
  const scale = side / Math.max(sheet.width, sheet.height);
  return sheet.draw(scale, wholeSheet(sheet, scale));
}

function draw(whole: Drawing, scale: number, box: Box, { resvg, workload }: Job): Pixels {
  const { drawing, canvas } = cropDrawing(whole, scale, box);
  workload.spend(enforceWork(drawing, scale, canvas, workload.subject));
  const { width, height } = sizeOf(canvas);
  const view = [canvas.left, canvas.top, width, height].map((value) => value / scale).join(' ');
  const content = writeXml({
    ...drawing.root,
    attributes: new Map(drawing.root.attributes).set('overflow', 'visible'),
  });
  const rgba = resvg.render(
    `<svg xmlns="${SVG_NAMESPACE}" width="${width}" height="${height}" viewBox="${view}">${content}</svg>`,
  );

  // The canvas may reach further up and to the left than the box.
  const size = sizeOf(box);
  for (let row = 0; row < size.height; row++) {
    const end = 4 * width * (row + box.top - canvas.top + 1);
    rgba.copyWithin(4 * size.width * row, end - 4 * size.width, end);
  }
  return { ...size, data: unpremultiply(rgba.subarray(0, 4 * size.width * size.height)) };
}

function simplify(text: string, source: XmlElement, job: Job, depth: number): { plain: string; drawing: Drawing } {
  const { resvg, workload } = job;
  const { subject } = workload;
  enforce('documentNesting', depth, subject);
  workload.spend(enforceExpansion(source, subject) * STEP_WORK);
  const plain = resvg.simplify(text);
  const root = parseXml(plain, subject);
  const pictures: Drawing['pictures'] = new Map();
  const elements = descendants(root);
  for (const element of elements) {
    const bytes = decodeDataUri(element.attributes.get('href') ?? '');
    if (!bytes) continue;
    enforce('documentPictures', pictures.size + 1, subject);
    if (element.attributes.get('href')?.startsWith('data:image/svg')) {
      const inner = decodeText(bytes);
      pictures.set(element, simplify(inner, parseXml(inner, subject), job, depth + 1).drawing);
    } else if (rasterKind(bytes)) {
      pictures.set(element, enforcePictureSize(bytes, subject));
    }
  }
  const [width, height] = [Number(root.attributes.get('width')), Number(root.attributes.get('height'))];
  const byId = groupBy(elements, ({ attributes }) => attributes.get('id'));
  return { plain, drawing: { root, width, height, byId, pictures } };
}

function unpremultiply(rgba: Uint8Array): Uint8ClampedArray {
  const data = new Uint8ClampedArray(rgba.buffer, rgba.byteOffset, rgba.length);
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3] ?? 0;
    if (alpha === 0 || alpha === 255) continue;
    for (let channel = at; channel < at + 3; channel++) data[channel] = ((data[channel] ?? 0) * 255) / alpha;
  }
  return data;
}
