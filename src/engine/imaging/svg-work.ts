// resvg cannot be interrupted and the engine has no clock, so the work of a drawing is estimated before it starts.
// Work is counted in plain pixels filled. The weights are rough, and err on the high side.
import type { XmlElement } from '../encoding/xml.ts';
import { enforce } from '../limits.ts';
import { type Box, areaOf, intersection, padded, sizeOf } from './sheet.ts';
import { type Drawing, extentOf, isLayer, referenced } from './svg-drawing.ts';
import {
  type Matrix,
  measure,
  numbersOf,
  rectangleOf,
  stretchOf,
  strokeWidthOf,
  times,
  transformOf,
  transformed,
  unitsOf,
  viewBoxTransform,
} from './svg-geometry.ts';
import { DECODING_WORK, STEP_WORK } from './workload.ts';

const WEIGHTS = { point: 100, dash: 1_000, outline: 20, layer: 4, shading: 15, filterStep: 30 };

/** Where an element is drawn: its way to pixels, and the pixels that exist there. */
interface Place {
  matrix: Matrix;
  canvas: Box;
  drawing: Drawing;
  depth: number;
}

/** Refuses to draw `box` of the drawing at `scale` where that would take very long. Returns the work. */
export function enforceWork(whole: Drawing, scale: number, box: Box, subject: string): number {
  // resvg lets a layer reach this far beyond the picture.
  const { width, height } = sizeOf(box);
  const reach = padded(box, 2 * Math.max(width, height));
  let work = 0;
  const spend = (amount: number): void => enforce('svgElements', (work += amount) / STEP_WORK, subject);
  const allocate = (area: number): void => {
    enforce('pictureMegapixels', area / 1e6, subject);
    spend(area * WEIGHTS.layer);
  };

  function drawWhole(drawing: Drawing, viewport: Box, place: Place): void {
    drawChildren(drawing.root, {
      ...place,
      drawing,
      matrix: times(place.matrix, viewBoxTransform(drawing.root, viewport)),
    });
  }

  function drawChildren({ children }: XmlElement, place: Place): void {
    for (const child of children) if (child.name !== 'defs') draw(child, place);
  }

  function draw(element: XmlElement, outer: Place): void {
    const place = { ...outer, matrix: times(outer.matrix, transformOf(element)), depth: outer.depth + 1 };
    enforce('xmlDepth', place.depth, subject);
    spend(STEP_WORK);
    const { box: own } = measure(element);
    if (isLayer(element)) {
      place.canvas = intersection(transformed(extentOf(element, place.drawing), place.matrix), reach);
      allocate(areaOf(place.canvas));
      for (const filter of referenced(element, 'filter', place.drawing)) applyFilter(filter, own, place);
      applyMasks(element, own, place);
    }
    const area = areaOf(intersection(transformed(own, place.matrix), place.canvas));
    if (element.name === 'path') drawPath(element, area, place);
    else if (element.name === 'image') drawPicture(element, area, place);
    else drawChildren(element, place);
  }

  function drawPath(path: XmlElement, area: number, place: Place): void {
    const { box: own, length, points } = measure(path);
    const stretch = stretchOf(place.matrix);
    const { width, height } = sizeOf(place.canvas);
    const outline = Math.min(length * stretch, points * (width + height));
    const dashes = numbersOf(path, 'stroke-dasharray');
    const dashCount = dashes.length && (length * dashes.length) / dashes.reduce((sum, dash) => sum + dash);
    const thickness = Math.min(strokeWidthOf(path) * stretch, width + height);
    spend(points * WEIGHTS.point + outline * WEIGHTS.outline);
    spend((dashCount + (thickness > 0 ? points : 0)) * thickness * WEIGHTS.outline + dashCount * WEIGHTS.dash);
    const covered = {
      // A plain line is filled by default, but has no inside.
      fill: path.attributes.get('fill') === 'none' || points < 3 ? 0 : area,
      stroke: Math.min(area, (outline + thickness) * thickness),
    };
    for (const [name, pixels] of Object.entries(covered)) {
      const [paint] = referenced(path, name, place.drawing);
      spend(paint ? pixels * (WEIGHTS.shading + paint.children.length / 4) : pixels);
      if (paint?.name === 'pattern') drawTile(paint, own, place);
    }
  }

  /** A pattern's tile is drawn anew for each shape, in full, however little of it shows. */
  function drawTile(pattern: XmlElement, own: Box, place: Place): void {
    const size = sizeOf(transformed(rectangleOf(pattern), unitsOf(pattern, 'patternUnits', own, true)));
    const tile = { left: 0, top: 0, right: size.width, bottom: size.height };
    const [a, b, c, d] = times(place.matrix, transformOf(pattern, 'patternTransform'));
    const scaling: Matrix = [Math.hypot(a, b), 0, 0, Math.hypot(c, d), 0, 0];
    const canvas = transformed(tile, scaling);
    allocate(areaOf(canvas));
    const [wide, , , high] = unitsOf(pattern, 'patternContentUnits', own);
    const content = pattern.attributes.has('viewBox')
      ? viewBoxTransform(pattern, tile)
      : ([wide, 0, 0, high, 0, 0] as const);
    drawChildren(pattern, { ...place, matrix: times(scaling, content), canvas });
  }

  function drawPicture(image: XmlElement, area: number, place: Place): void {
    const picture = place.drawing.pictures.get(image) ?? 0;
    spend(area * WEIGHTS.shading + (image.attributes.get('href')?.length ?? 0));
    if (typeof picture === 'number') spend(picture * DECODING_WORK);
    else {
      allocate(areaOf(place.canvas));
      drawWhole(picture, rectangleOf(image), place);
    }
  }

  function applyMasks(element: XmlElement, own: Box, outer: Place): void {
    for (const mask of [
      ...referenced(element, 'clip-path', outer.drawing),
      ...referenced(element, 'mask', outer.drawing),
    ]) {
      const place = { ...outer, depth: outer.depth + 1 };
      enforce('xmlDepth', place.depth, subject);
      spend(STEP_WORK + areaOf(place.canvas) * WEIGHTS.layer);
      const units = unitsOf(mask, mask.name === 'mask' ? 'maskContentUnits' : 'clipPathUnits', own);
      drawChildren(mask, { ...place, matrix: times(times(place.matrix, transformOf(mask)), units) });
      applyMasks(mask, own, place);
    }
  }

  function applyFilter(filter: XmlElement, own: Box, place: Place): void {
    enforce('svgFilters', filter.children.length, subject);
    const stretch = stretchOf(times(place.matrix, unitsOf(filter, 'primitiveUnits', own)));
    for (const step of filter.children) {
      spend(STEP_WORK + areaOf(place.canvas) * WEIGHTS.filterStep * passesOf(step, stretch));
      if (place.drawing.pictures.has(step)) drawPicture(step, areaOf(place.canvas), place);
      else for (const source of referenced(step, 'href', place.drawing)) draw(source, place);
    }
  }

  const viewport = { left: 0, top: 0, right: whole.width, bottom: whole.height };
  drawWhole(whole, viewport, { matrix: [scale, 0, 0, scale, 0, 0], canvas: box, drawing: whole, depth: 0 });
  return work;
}

/** How many times a filter step works through its pixels. */
function passesOf(step: XmlElement, stretch: number): number {
  const product = (values: number[]): number => values.reduce((a, b) => a * b, 1);
  const window = product(numbersOf(step, 'radius').map((radius) => 2 * radius * stretch + 1));
  const kernel = product(numbersOf(step, 'order'));
  return 1 + step.children.length + (window + kernel) / 8 + 2 * (numbersOf(step, 'numOctaves')[0] ?? 0);
}
