// SVG is drawn by resvg on every platform: one renderer gives one verdict, and it runs no script and loads nothing.
import { Resvg, type ResvgRenderOptions, initWasm } from '@resvg/resvg-wasm';
import { utf8 } from '../encoding/bytes.ts';
import { MalformedError, messageOf } from '../errors.ts';
import type { Pixels, Platform } from '../platform.ts';

type Tree = InstanceType<typeof Resvg>;

let ready: Promise<void> | undefined;
let panicked = false;

export function loadResvg(platform: Platform): Promise<void> {
  return (ready ??= initWasm(platform.loadWasm('resvg')).catch((error: unknown) => {
    ready = undefined;
    throw error;
  }));
}

/** A panic leaves resvg with less stack and memory for as long as this thread lives. */
export function hasResvgPanicked(): boolean {
  return panicked;
}

/** Returns the drawing in resvg's plain form: styles applied, shapes as paths, `<use>` and markers expanded. */
export function simplifySvg(svg: string): string {
  return withTree(svg, {}, (tree) => tree.toString());
}

/** At the size that the SVG states, or `width` pixels wide. */
export function renderSvg(svg: string, width?: number): Pixels {
  return withTree(svg, width ? { fitTo: { mode: 'width', value: width } } : {}, (tree) => {
    const image = tree.render();
    const pixels = { width: image.width, height: image.height, data: unpremultiply(image.pixels) };
    image.free();
    return pixels;
  });
}

function withTree<T>(svg: string, options: ResvgRenderOptions, use: (tree: Tree) => T): T {
  try {
    const tree = new Resvg(utf8(svg), options);
    const made = use(tree);
    tree.free();
    return made;
  } catch (error) {
    const isPanic = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    panicked ||= isPanic;
    throw new MalformedError(isPanic ? 'it cannot be drawn' : `it cannot be drawn (${messageOf(error)})`);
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
