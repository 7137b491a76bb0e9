// Crops a drawing in resvg's plain form to the part that is to be drawn. That saves work, and avoids two resvg bugs: it
// panics on a layer far outside the picture, and it clips a layer nested in one that starts far outside.
import { SVG_NAMESPACE } from '../encoding/write-xml.ts';
import type { XmlElement } from '../encoding/xml.ts';
import { type Matrix, multiply, transformed } from './matrix.ts';
import { type Box, areaOf, intersection, padded, sizeOf, union } from './sheet.ts';
import { boundsOf, regionOf, transformOf, viewBoxTransform } from './svg-geometry.ts';

/** An SVG in resvg's plain form. */
export interface Drawing {
  root: XmlElement;
  width: number;
  height: number;
  byId: Map<string | undefined, XmlElement[]>;
}

/**
 * Any of these makes an element a layer, which is drawn separately and then composited. `style` holds the blend mode.
 */
const LAYER_ATTRIBUTES = ['opacity', 'clip-path', 'mask', 'filter', 'style'];

/**
 * Returns the drawing without what lies outside `box`, and the canvas to draw it on, which has the same bottom right
 * corner as `box`.
 */
export function cropDrawing(drawing: Drawing, scale: number, box: Box): { root: XmlElement; canvas: Box } {
  // A sharp corner of a stroke reaches a little beyond what is measured.
  const near = padded(box, 16);
  const cropped = (element: XmlElement, outer: Matrix, inSized = false): XmlElement => {
    // A filter can move anything into view.
    if (element.name === 'defs' || element.children.length === 0 || element.attributes.has('filter')) return element;
    const matrix = multiply(outer, transformOf(element));
    const sized = inSized || isScaledToItsBox(element, drawing);
    const children: XmlElement[] = [];
    const dropped: Box[] = [];
    for (const child of element.children) {
      const extent = transformed(paintedBoundsOf(child, drawing), multiply(matrix, transformOf(child)));
      if (child.name === 'defs' || areaOf(intersection(padded(extent, 1), near)) > 0)
        children.push(cropped(child, matrix, sized));
      else if (sized) dropped.push(transformed(boundsOf(child), transformOf(child)));
    }
    const gone = dropped.filter(({ left, right }) => left <= right);
    return { ...element, children: gone.length > 0 ? [...children, placeholder(gone.reduce(union))] : children };
  };

  const root = cropped(drawing.root, viewBoxTransform(drawing.root, drawing.width * scale, drawing.height * scale));
  const { width, height } = sizeOf(box);
  const widened = {
    ...box,
    left: box.right - Math.max(width, Math.ceil(box.right / 2)),
    top: box.bottom - Math.max(height, Math.ceil(box.bottom / 2)),
  };
  return { root, canvas: hasNestedLayers(root) ? widened : box };
}

const reaches = new WeakMap<XmlElement, Box>();

/** The bounds of what an element paints, including the filters on it and inside it. */
function paintedBoundsOf(element: XmlElement, drawing: Drawing): Box {
  const own = boundsOf(element);
  const reach =
    reaches.get(element) ??
    [
      ...referenced(element, 'filter', drawing).map((filter) => regionOf(filter, own)),
      ...element.children.map((child) => transformed(paintedBoundsOf(child, drawing), transformOf(child))),
    ].reduce(union, own);
  reaches.set(element, reach);
  return reach;
}

/** The area in pixels of the largest tile of any pattern on an element or inside it. */
export function largestTile(element: XmlElement, outer: Matrix, drawing: Drawing): number {
  const matrix = multiply(outer, transformOf(element));
  const tiles = ['fill', 'stroke']
    .flatMap((name) => referenced(element, name, drawing))
    .map((paint) =>
      transformed(regionOf(paint, boundsOf(element)), multiply(matrix, transformOf(paint, 'patternTransform'))),
    );
  const inside = element.name === 'defs' ? [] : element.children.map((child) => largestTile(child, matrix, drawing));
  return [...tiles.map(areaOf), ...inside].reduce((a, b) => Math.max(a, b), 0);
}

/** The elements that an attribute names. */
function referenced({ attributes }: XmlElement, name: string, { byId }: Drawing): XmlElement[] {
  return [...(attributes.get(name) ?? '').matchAll(/url\(#([^()]*)\)/g)].flatMap(([, id]) => byId.get(id) ?? []);
}

/** Whether a group's mask or clip would move if the group's size changed. */
function isScaledToItsBox(group: XmlElement, drawing: Drawing): boolean {
  const clips = referenced(group, 'clip-path', drawing);
  return (
    group.attributes.has('mask') ||
    clips.some(({ attributes }) => attributes.has('clipPathUnits') || attributes.has('clip-path'))
  );
}

/** Paints nothing, but keeps its group's size. */
function placeholder({ left, top, right, bottom }: Box): XmlElement {
  const attributes = new Map(Object.entries({ fill: 'none', d: `M ${left} ${top} L ${right} ${bottom}` }));
  return { namespace: SVG_NAMESPACE, name: 'path', attributes, children: [], text: '' };
}

export function hasNestedLayers(root: XmlElement): boolean {
  return layerDepth(root) > 1;
}

function layerDepth({ name, attributes, children }: XmlElement): number {
  if (name === 'defs') return 0;
  // A mask may hold layers of its own.
  const own = attributes.has('mask') ? 2 : Number(LAYER_ATTRIBUTES.some((key) => attributes.has(key)));
  return own + children.reduce((deepest, child) => Math.max(deepest, layerDepth(child)), 0);
}
