// Measures elements of resvg's plain form, which has only `matrix()` transforms and absolute path commands.
import type { XmlElement } from '../encoding/xml.ts';
import { type Matrix, transformed } from './matrix.ts';
import { tabulate } from './series.ts';
import { type Box, boxAround, padded, sizeOf, union } from './sheet.ts';

function numbersOf({ attributes }: XmlElement, name: string): number[] {
  return Array.from(attributes.get(name)?.match(/-?[\d.]+(?:e[-+]?\d+)?/g) ?? [], Number);
}

export function transformOf(element: XmlElement, name = 'transform'): Matrix {
  const [a = 1, b = 0, c = 0, d = 1, x = 0, y = 0] = numbersOf(element, name);
  return [a, b, c, d, x, y];
}

/** Maps an element's `viewBox` into a viewport at the origin (SVG 1.1, 7.8). */
export function viewBoxTransform(element: XmlElement, wide: number, high: number): Matrix {
  const [x = 0, y = 0, width = wide, height = high] = numbersOf(element, 'viewBox');
  const fit = element.attributes.get('preserveAspectRatio') ?? 'xMidYMid';
  const both = (fit.includes('slice') ? Math.max : Math.min)(wide / width, high / height);
  const [a, d] = fit.includes('none') ? [wide / width, high / height] : [both, both];
  const share = (axis: string): number => (fit.includes(`${axis}Min`) ? 0 : fit.includes(`${axis}Max`) ? 1 : 0.5);
  return [a, 0, 0, d, (wide - a * width) * share('x') - a * x, (high - d * height) * share('Y') - d * y];
}

/** The region of a filter or the tile of a pattern, on an element whose box is `own`. */
export function regionOf(effect: XmlElement, own: Box): Box {
  const region = rectangleOf(effect);
  if (effect.attributes.get(`${effect.name}Units`) === 'userSpaceOnUse' || own.left > own.right) return region;
  const { width, height } = sizeOf(own);
  return transformed(region, [width, 0, 0, height, own.left, own.top]);
}

const knownBounds = new WeakMap<XmlElement, Box>();

/** In the element's own units. */
export function boundsOf(element: XmlElement): Box {
  const bounds = knownBounds.get(element) ?? measure(element);
  knownBounds.set(element, bounds);
  return bounds;
}

function measure(element: XmlElement): Box {
  const { name, attributes, children } = element;
  if (name === 'image') return rectangleOf(element);
  if (name !== 'path')
    return children.map((child) => transformed(boundsOf(child), transformOf(child))).reduce(union, boxAround([]));
  // A curve lies within its control points.
  const numbers = numbersOf(element, 'd');
  const points = tabulate(numbers.length >> 1, (at) => ({ x: numbers[2 * at] ?? 0, y: numbers[2 * at + 1] ?? 0 }));
  const isStroked = (attributes.get('stroke') ?? 'none') !== 'none';
  return padded(boxAround(points), isStroked ? (numbersOf(element, 'stroke-width')[0] ?? 1) / 2 : 0);
}

function rectangleOf(element: XmlElement): Box {
  const [left = 0, top = 0, width = 0, height = 0] = ['x', 'y', 'width', 'height'].map(
    (name) => numbersOf(element, name)[0],
  );
  return { left, top, right: left + width, bottom: top + height };
}
