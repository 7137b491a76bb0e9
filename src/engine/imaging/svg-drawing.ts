import type { XmlElement } from '../encoding/xml.ts';
import { type Box, union } from './sheet.ts';
import { measure, rectangleOf, transformed, unitsOf } from './svg-geometry.ts';

/** An SVG in resvg's plain form. */
export interface Drawing {
  root: XmlElement;
  width: number;
  height: number;
  byId: Map<string | undefined, XmlElement[]>;
  /** What each embedded picture holds: so many pixels, or another drawing. */
  pictures: Map<XmlElement, number | Drawing>;
}

/** Whether an element is drawn apart first, and then laid on what is behind it. `style` holds the blend mode. */
export function isLayer({ attributes }: XmlElement): boolean {
  return ['opacity', 'clip-path', 'mask', 'filter', 'style'].some((name) => attributes.has(name));
}

/** The elements that an attribute names. */
export function referenced({ attributes }: XmlElement, name: string, { byId }: Drawing): XmlElement[] {
  const value = attributes.get(name) ?? '';
  const ids = name === 'href' ? [value.slice(1)] : Array.from(value.matchAll(/url\(#([^()]*)\)/g), ([, id]) => id);
  return ids.flatMap((id) => byId.get(id) ?? []);
}

/** An element's box with the regions of its filters. */
export function extentOf(element: XmlElement, drawing: Drawing): Box {
  const { box } = measure(element);
  return referenced(element, 'filter', drawing)
    .map((filter) => transformed(rectangleOf(filter), unitsOf(filter, 'filterUnits', box, true)))
    .reduce(union, box);
}
