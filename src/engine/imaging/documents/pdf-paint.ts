// Estimates the pixels that a step of a PDF page paints, before it does. The weights are rough.
import { type Box, areaOf, intersection, sizeOf } from '../sheet.ts';
import { type Matrix, stretchOf, transformed } from '../svg-geometry.ts';
import { OPS } from './pdfjs.ts';

type Context = OffscreenCanvasRenderingContext2D;

/** What is used of the state in which pdf.js draws. */
export interface Painter {
  ctx: Context;
  current: { clipBox: ArrayLike<number>; lineWidth: number; patternFill: boolean; fontSize: number };
}

/** A page, a pattern or a glyph, as pdf.js has parsed it. */
export interface Steps {
  fnArray: number[];
  argsArray: unknown[];
}

/** The last is the box around the path. In the outline, each command is followed by its points. */
type PathArguments = [painting: number, [outline: Float32Array | null], Float32Array | null];

const WEIGHTS = { outline: 8, dash: 1_000, shading: 10, picture: 2, glyph: 2_000 };
/** For the commands move, line, cubic curve, quadratic curve and close. */
const POINTS = [1, 1, 3, 2, 0];
const STROKES = new Set([OPS.stroke, OPS.closeStroke]);
const FILLS = new Set([OPS.fill, OPS.eoFill]);

/** Pictures are left to `watchLayers`. */
export function paintOf(painter: Painter, { fnArray, argsArray }: Steps, index: number): number {
  const { ctx, current } = painter;
  switch (fnArray[index]) {
    case OPS.constructPath:
      return paintOfPath(painter, argsArray[index] as PathArguments);
    case OPS.shadingFill:
      return areaOf(toBox(current.clipBox)) * WEIGHTS.shading;
    case OPS.paintSolidColorImageMask:
      return visibleArea(toBox([0, 0, 1, 1]), ctx);
    case OPS.showText: {
      const [glyphs] = argsArray[index] as [unknown[]];
      const side = current.fontSize * stretchOf(matrixOf(ctx));
      return glyphs.length * (WEIGHTS.glyph + Math.min(side * side, areaOf(toBox(current.clipBox))) / 4);
    }
    default:
      return 0;
  }
}

/** Tells `paint` of each picture, mask and layer that is about to be laid on a canvas. */
export function watchLayers(context: Context, paint: (pixels: number) => void): void {
  const drawImage = context.drawImage.bind(context);
  const watched = (source: OffscreenCanvas, ...place: number[]): void => {
    const [left = 0, top = 0, width = source.width, height = source.height] = place.slice(-4);
    paint(visibleArea(toBox([left, top, left + Math.abs(width), top + Math.abs(height)]), context) * WEIGHTS.picture);
    Reflect.apply(drawImage, undefined, [source, ...place]);
  };
  Object.assign(context, { drawImage: watched });
}

function paintOfPath({ ctx, current }: Painter, [painting, [outline], bounds]: PathArguments): number {
  if (!outline || !bounds) return 0;
  const matrix = matrixOf(ctx);
  const stretch = stretchOf(matrix);
  const clip = toBox(current.clipBox);
  const { width, height } = sizeOf(clip);
  const extent = transformed(toBox(bounds), matrix);
  const length = lengthOf(outline);
  const edge = Math.min(length * stretch, outline.length * (width + height));

  const inside = areaOf(intersection(extent, clip)) * (current.patternFill ? WEIGHTS.shading : 1);
  const fill = STROKES.has(painting) || painting === OPS.endPath ? 0 : inside;
  if (FILLS.has(painting) || painting === OPS.endPath) return edge * WEIGHTS.outline + fill;

  const thickness = current.lineWidth * stretch;
  const dashes = ctx.getLineDash();
  const dashCount = dashes.length && (length * dashes.length) / dashes.reduce((sum, dash) => sum + dash);
  const stroke = Math.min(areaOf(clip), (edge + thickness) * thickness);
  return edge * WEIGHTS.outline + fill + stroke + (Number.isFinite(dashCount) ? dashCount * WEIGHTS.dash : 0);
}

/** A curve is no longer than the line through its control points. */
function lengthOf(outline: Float32Array): number {
  let [length, lastX, lastY] = [0, 0, 0];
  for (let at = 0; at < outline.length;) {
    const command = outline[at++] ?? 0;
    for (let left = POINTS[command] ?? 0; left > 0; left--) {
      const [x, y] = [outline[at++] ?? 0, outline[at++] ?? 0];
      if (command !== 0) length += Math.hypot(x - lastX, y - lastY);
      [lastX, lastY] = [x, y];
    }
  }
  return length;
}

function visibleArea(box: Box, context: Context): number {
  const { width, height } = context.canvas;
  return areaOf(intersection(transformed(box, matrixOf(context)), toBox([0, 0, width, height])));
}

function matrixOf(context: Context): Matrix {
  const { a, b, c, d, e, f } = context.getTransform();
  return [a, b, c, d, e, f];
}

function toBox(sides: ArrayLike<number>): Box {
  const [left = 0, top = 0, right = 0, bottom = 0] = Array.from(sides);
  return { left, top, right, bottom };
}
