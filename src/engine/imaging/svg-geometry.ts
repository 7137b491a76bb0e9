// Measures elements of resvg's plain form, which has only `matrix()` transforms and absolute path commands.
import type { XmlElement } from '../encoding/xml.ts';
import type { Point } from './gray.ts';
import { type Box, boxAround, cornersOf, padded, union } from './sheet.ts';

export type Matrix = readonly [a: number, b: number, c: number, d: number, x: number, y: number];

/** An element's extent and, for a path, its outline, in the element's own units. */
export interface Measure {
  box: Box;
  length: number;
  points: number;
}

export function numbersOf({ attributes }: XmlElement, name: string): number[] {
  return Array.from(attributes.get(name)?.match(/-?[\d.]+(?:e[-+]?\d+)?/g) ?? [], Number);
}

export function times([a, b, c, d, x, y]: Matrix, [e, f, g, h, u, v]: Matrix): Matrix {
  return [a * e + c * f, b * e + d * f, a * g + c * h, b * g + d * h, a * u + c * v + x, b * u + d * v + y];
}

export function transformOf(element: XmlElement, name = 'transform'): Matrix {
  const [a = 1, b = 0, c = 0, d = 1, x = 0, y = 0] = numbersOf(element, name);
  return [a, b, c, d, x, y];
}

/** The most that a length grows. */
export function stretchOf([a, b, c, d]: Matrix): number {
  return Math.max(Math.hypot(a, b), Math.hypot(c, d));
}

export function transformed(box: Box, [a, b, c, d, e, f]: Matrix): Box {
  if (box.left > box.right) return box;
  return boxAround(cornersOf(box).map(({ x, y }) => ({ x: a * x + c * y + e, y: b * x + d * y + f })));
}

/** Maps the unit square onto a box. */
function onto({ left, top, right, bottom }: Box): Matrix {
  return [right - left, 0, 0, bottom - top, left, top];
}

/** Maps the units that an attribute chooses to those of the element whose box is `own`. */
export function unitsOf({ attributes }: XmlElement, name: string, own: Box, byBoxAsDefault = false): Matrix {
  const byBox = attributes.has(name) ? attributes.get(name) === 'objectBoundingBox' : byBoxAsDefault;
  return byBox && own.left <= own.right ? onto(own) : [1, 0, 0, 1, 0, 0];
}

export function rectangleOf(element: XmlElement): Box {
  const [left = 0, top = 0, width = 0, height = 0] = ['x', 'y', 'width', 'height'].map(
    (name) => numbersOf(element, name)[0],
  );
  return { left, top, right: left + width, bottom: top + height };
}

/** Maps an element's `viewBox` into a viewport (SVG 1.1, 7.8). */
export function viewBoxTransform(element: XmlElement, viewport: Box): Matrix {
  const [wide, , , high, left, top] = onto(viewport);
  const [x = 0, y = 0, width = wide, height = high] = numbersOf(element, 'viewBox');
  const fit = element.attributes.get('preserveAspectRatio') ?? 'xMidYMid';
  const both = (fit.includes('slice') ? Math.max : Math.min)(wide / width, high / height);
  const [a, d] = fit.includes('none') ? [wide / width, high / height] : [both, both];
  const share = (axis: string): number => (fit.includes(`${axis}Min`) ? 0 : fit.includes(`${axis}Max`) ? 1 : 0.5);
  return [a, 0, 0, d, left - a * x + (wide - a * width) * share('x'), top - d * y + (high - d * height) * share('Y')];
}

export function strokeWidthOf(element: XmlElement): number {
  return (element.attributes.get('stroke') ?? 'none') === 'none' ? 0 : (numbersOf(element, 'stroke-width')[0] ?? 1);
}

const measures = new WeakMap<XmlElement, Measure>();

export function measure(element: XmlElement): Measure {
  const known = measures.get(element) ?? (element.name === 'path' ? measurePath(element) : measureBox(element));
  measures.set(element, known);
  return known;
}

function measureBox(element: XmlElement): Measure {
  const boxes = element.children.map((child) => transformed(measure(child).box, transformOf(child)));
  return {
    box: element.name === 'image' ? rectangleOf(element) : boxes.reduce(union, boxAround([])),
    length: 0,
    points: 0,
  };
}

/** A curve lies within its control points, and is no longer than the line through them. */
function measurePath(element: XmlElement): Measure {
  const words = (element.attributes.get('d') ?? '').split(' ');
  const points: Point[] = [];
  let [length, command, start] = [0, '', { x: 0, y: 0 }];
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? '';
    if (word >= 'A') command = word;
    if (word >= 'A' && word !== 'Z') continue;
    const point = word === 'Z' ? start : { x: Number(word), y: Number(words[++at]) };
    const last = points.at(-1) ?? point;
    if (command === 'M') start = point;
    else length += Math.hypot(point.x - last.x, point.y - last.y);
    points.push(point);
  }
  return { box: padded(boxAround(points), strokeWidthOf(element) / 2), length, points: points.length };
}
