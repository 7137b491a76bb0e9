import type { Pixels } from '../platform.ts';
import type { Point } from './gray.ts';

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** A page that can be drawn at any size: of a PDF, or an SVG. */
export interface Sheet {
  width: number;
  height: number;
  /** The largest affordable scale. Set if drawing even a small part gets costlier as the scale grows. */
  maxScale?: number;
  /** Draws one part of the sheet as enlarged by `scale`. The box is in whole pixels of that enlargement. */
  draw(scale: number, box: Box): Promise<Pixels>;
}

export function wholeSheet({ width, height }: Sheet, scale: number): Box {
  const pixels = (length: number): number => Math.max(1, Math.round(length * scale));
  return { left: 0, top: 0, right: pixels(width), bottom: pixels(height) };
}

export function sizeOf({ left, top, right, bottom }: Box): { width: number; height: number } {
  return { width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
}

export function areaOf(box: Box): number {
  const { width, height } = sizeOf(box);
  return width > 0 && height > 0 ? width * height : 0;
}

export function boxAround(points: Iterable<Point>): Box {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of points) {
    if (x < box.left) box.left = x;
    if (x > box.right) box.right = x;
    if (y < box.top) box.top = y;
    if (y > box.bottom) box.bottom = y;
  }
  return box;
}

export function union(a: Box, b: Box): Box {
  return {
    left: Math.min(a.left, b.left),
    top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right),
    bottom: Math.max(a.bottom, b.bottom),
  };
}

export function intersection(a: Box, b: Box): Box {
  return {
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  };
}

export function padded({ left, top, right, bottom }: Box, margin: number): Box {
  return { left: left - margin, top: top - margin, right: right + margin, bottom: bottom + margin };
}

export function centreOf({ left, top, right, bottom }: Box): Point {
  return { x: (left + right) / 2, y: (top + bottom) / 2 };
}
