// pdf.js puts each picture of a page on a canvas of the picture's own size, which for a scan at 600 dpi is more than
// a phone allows. This stands in for such a canvas with several small ones, so that every device sees every pixel.
import { type Box, areaOf, intersection, sizeOf } from '../sheet.ts';
import { paste, tilesOf } from '../tiles.ts';

type Context = OffscreenCanvasRenderingContext2D;
type Transform = [a: number, b: number, c: number, d: number, e: number, f: number];

export class TiledCanvas {
  readonly width: number;
  readonly height: number;
  readonly tiles: { box: Box; context: Context }[];

  constructor(width: number, height: number, makeContext: (width: number, height: number) => Context) {
    this.width = width;
    this.height = height;
    this.tiles = tilesOf(width, height).map((box) => {
      const context = makeContext(box.right - box.left, box.bottom - box.top);
      context.translate(-box.left, -box.top);
      return { box, context };
    });
  }

  /**
   * Returns a context that forwards every call and assignment to each tile. Results come from the first tile, whose
   * coordinates are the same as the whole canvas's.
   */
  getContext(): Context {
    const own = this.#inWholeCoordinates();
    const contexts = this.tiles.map(({ context }) => context as unknown as Record<PropertyKey, unknown>);
    return new Proxy({} as Context, {
      get(_, name) {
        if (name in own) return own[name];
        if (typeof contexts[0]?.[name] !== 'function') return contexts[0]?.[name];
        return (...values: unknown[]) =>
          contexts.map((context) => (context[name] as (...values: unknown[]) => unknown)(...values))[0];
      },
      set: (_, name, value) => contexts.every((context) => Reflect.set(context, name, value)),
    });
  }

  /** Draws this on another canvas. `place` is what follows the picture among the arguments of `drawImage`. */
  drawOn(target: Pick<Context, 'drawImage'>, place: number[]): void {
    const [left = 0, top = 0, width = this.width, height = this.height] = place.length === 8 ? place : [];
    const [toLeft = 0, toTop = 0, toWidth = width, toHeight = height] = place.slice(-4);
    const [across, down] = [toWidth / width, toHeight / height];
    for (const { box, context } of this.tiles) {
      const part = intersection(box, { left, top, right: left + width, bottom: top + height });
      if (areaOf(part) === 0) continue;
      const size = sizeOf(part);
      const from = [part.left - box.left, part.top - box.top, size.width, size.height] as const;
      const corner = [toLeft + (part.left - left) * across, toTop + (part.top - top) * down] as const;
      target.drawImage(context.canvas, ...from, ...corner, size.width * across, size.height * down);
    }
  }

  /** The members that ignore the current transform, and so must be told where each tile lies. */
  #inWholeCoordinates(): Record<PropertyKey, unknown> {
    const { tiles } = this;
    return {
      canvas: this,
      setTransform(...[a, b, c, d, e, f]: Transform) {
        for (const { box, context } of tiles) context.setTransform(a, b, c, d, e - box.left, f - box.top);
      },
      putImageData(pixels: ImageData, left: number, top: number) {
        for (const { box, context } of tiles) context.putImageData(pixels, left - box.left, top - box.top);
      },
      // pdf.js only ever asks for all of a picture.
      getImageData: () => {
        const whole = tiles[0]?.context.createImageData(this.width, this.height);
        for (const { box, context } of tiles) {
          const { width, height } = sizeOf(box);
          if (whole) paste(context.getImageData(0, 0, width, height).data, box, whole);
        }
        return whole;
      },
    };
  }
}

/** Lets a real canvas's `drawImage` take a tiled one. */
export function acceptTiledSources(context: Context): void {
  const drawImage = context.drawImage.bind(context);
  const drawAny = (source: unknown, ...place: number[]): void => {
    if (source instanceof TiledCanvas) source.drawOn({ drawImage }, place);
    else Reflect.apply(drawImage, undefined, [source, ...place]);
  };
  Object.assign(context, { drawImage: drawAny });
}
