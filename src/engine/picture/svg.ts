// SVG is drawn by resvg on every platform: one renderer gives one verdict, and it runs no script and loads nothing.
import { Resvg, initWasm } from '@resvg/resvg-wasm';
import { type XmlElement, descendants } from '../encoding/xml.ts';
import { MalformedError, messageOf } from '../errors.ts';
import { enforce } from '../limits.ts';
import type { Pixels, Platform } from '../platform.ts';

let ready: Promise<void> | undefined;

/** Draws an SVG with its longer side at `side` pixels. Call `enforceSvgComplexity` first. */
export async function renderSvg(text: string, side: number, platform: Platform): Promise<Pixels> {
  ready ??= platform.loadWasm('resvg').then(initWasm, (error: unknown) => {
    ready = undefined;
    throw error;
  });
  await ready;
  let svg: InstanceType<typeof Resvg> | undefined;
  try {
    svg = new Resvg(text, { fitTo: { mode: 'width', value: side } });
    if (svg.height > svg.width) {
      svg.free();
      svg = new Resvg(text, { fitTo: { mode: 'height', value: side } });
    }
    const image = svg.render();
    const pixels = { width: image.width, height: image.height, data: unpremultiply(image.pixels) };
    image.free();
    return pixels;
  } catch (error) {
    throw new MalformedError(`it cannot be drawn (${messageOf(error)})`);
  } finally {
    release(svg);
  }
}

function release(svg: { free(): void } | undefined): void {
  try {
    svg?.free();
  } catch {
    // After a panic inside resvg the object is still borrowed. The panic is the error to report.
  }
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

/** Refuses an SVG that is small to store but takes very long to draw. Each `<use>` counts as what it repeats. */
export function enforceSvgComplexity(root: XmlElement, subject: string): void {
  const all = descendants(root);
  enforce('svgFilters', all.filter(({ name }) => /^fe[A-Z]/.test(name)).length, subject);
  const byId = new Map(all.map((element) => [`#${element.attributes.get('id') ?? ''}`, element]));
  const counts = new Map<XmlElement, number>();
  const countOf = (element: XmlElement, depth: number): number => {
    const known = counts.get(element);
    if (known !== undefined) return known;
    enforce('xmlDepth', depth, subject);
    counts.set(element, 0);
    const repeated = element.name === 'use' ? byId.get(element.attributes.get('href')?.trim() ?? '') : undefined;
    const parts = repeated ? [repeated] : element.children;
    const count = parts.reduce((sum, part) => sum + countOf(part, depth + 1), 1);
    counts.set(element, count);
    return count;
  };
  enforce('svgElements', countOf(root, 1), subject);
}
