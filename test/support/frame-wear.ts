// What printers, copiers, pens and handling do to the page of a simulated frame.
import { soften } from './frame-blur.ts';
import type { Settings } from './frame-conditions.ts';
import { PAGE_HALF, SIDE, TEXELS, lookUp, repaint } from './frame-page.ts';

type Random = () => number;
type Wear = (page: Float32Array, amount: number, random: Random) => Float32Array;

export const between = (random: Random, low: number, high: number) => low + (high - low) * random();

/** Smooth hills and hollows, `spacing` modules apart, with a root mean square of about 1. */
function hills(spacing: number, random: Random) {
  const count = Math.ceil((2 * PAGE_HALF) / spacing) + 5;
  const heights = Float32Array.from({ length: count * count }, () => between(random, -3.6, 3.6));
  const [left, top] = [random() + PAGE_HALF / spacing, random() + PAGE_HALF / spacing];
  // A cubic B-spline through four values, `t` of the way from the second to the third.
  const spline = (t: number, a: number, b: number, c: number, d: number) =>
    (a + 4 * b + c + t * (3 * (c - a) + t * (3 * (a - 2 * b + c) + t * (d - a + 3 * (b - c))))) / 6;
  const row = (t: number, at: number) => spline(t, heights[at], heights[at + 1], heights[at + 2], heights[at + 3]);
  return (x: number, y: number) => {
    const u = left + x / spacing;
    const v = top + y / spacing;
    const at = Math.floor(v) * count + Math.floor(u);
    const t = u - Math.floor(u);
    return spline(v - Math.floor(v), row(t, at), row(t, at + count), row(t, at + 2 * count), row(t, at + 3 * count));
  };
}

/** Black and white again after a blur. The ink grows by about `growth` modules, and `grain` roughens its edges. */
function reprint(page: Float32Array, growth: number, grain: number, random: Random) {
  const roughness = hills(0.5, random);
  const threshold = 255 / (1 + Math.exp(-6.3 * growth));
  return repaint(soften(page, SIDE, 0.27 * TEXELS), (value, x, y) =>
    Math.abs(value - threshold) < 3 * grain
      ? 255 * +(value + grain * roughness(x, y) > threshold)
      : 255 * +(value > threshold),
  );
}

/** Paints a disc on the page itself. */
function dab(page: Float32Array, x: number, y: number, radius: number, value: number) {
  const [column, row, reach] = [(x + PAGE_HALF) * TEXELS, Math.round((y + PAGE_HALF) * TEXELS), radius * TEXELS];
  for (let down = -Math.floor(reach); down <= reach; down++) {
    const [middle, half] = [(row + down) * SIDE + column, Math.sqrt(reach * reach - down * down)];
    page.fill(value, Math.round(middle - half), Math.round(middle + half));
  }
}

/** In the order in which they befall a page. */
const WEAR = {
  spread: (page, growth, random) => reprint(page, growth, 6, random),

  fade(page, share, random) {
    const patches = hills(14, random);
    return repaint(
      reprint(page, -0.1, 16, random),
      (value, x, y) => value || 255 * share * (0.6 + 0.4 * Math.tanh(patches(x, y))),
    );
  },

  copies(page, count, random) {
    for (let copy = 1; copy <= count; copy++) page = reprint(page, between(random, 0, 0.06), 20, random);
    return page;
  },

  fax(page, height, random) {
    const [width, skew] = [height * between(random, 0.5, 1), between(random, -0.03, 0.03)];
    const slips = Array.from({ length: SIDE }, () => between(random, -0.2, 0.2));
    const soft = soften(page, SIDE, 0.2 * TEXELS);
    return repaint(page, (_, x, y) => {
      const line = Math.round((y + skew * x) / height);
      return 255 * +(lookUp(soft, Math.round(x / width) * width + slips.at(line)!, line * height - skew * x) > 128);
    });
  },

  streaks(page, count, random) {
    const isUpright = random() < 0.5;
    for (let streak = 1; streak <= count; streak++) {
      const [across, radius, value] = [
        between(random, -58, 58),
        between(random, 0.3, 0.7),
        streak % 3 === 1 ? 30 : 255,
      ];
      for (let along = -80; along < 80; along += 0.1) {
        dab(page, isUpright ? across : along, isUpright ? along : across, radius, value);
      }
    }
    return page;
  },

  pen(page, width, random) {
    const [angle, offset, loops] = [between(random, 0, Math.PI), between(random, -20, 20), between(random, 0.16, 0.26)];
    const wander = hills(20, random);
    for (let step = -62; step < 62; step += 0.05) {
      const along = step + 7 * Math.cos(step * loops);
      const across = offset + 7 * Math.sin(step * loops) + 7 * wander(step, 0);
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      dab(page, along * cos - across * sin, along * sin + across * cos, width / 2, 50);
    }
    return page;
  },

  hole(page, radius, random) {
    const finder = [
      [-1, -1],
      [1, -1],
      [-1, 1],
    ][Math.floor(3 * random())];
    const [x, y] = finder.map((sign) => sign * between(random, 28, 33));
    dab(page, x, y, radius, [255, 110, 20][Math.floor(3 * random())]);
    return page;
  },

  fold(page, share, random) {
    const angle = (Math.floor(4 * random()) * Math.PI) / 2 + between(random, -0.3, 0.3);
    const [cos, sin, offset] = [Math.cos(angle), Math.sin(angle), between(random, -30, 30)];
    const [shear, shade, crease] = [
      between(random, -0.4, 0.4) * share,
      between(random, 0.6, 0.85),
      between(random, 0.2, 0.5),
    ];
    return repaint(page, (value, x, y) => {
      const beyond = x * cos + y * sin - offset;
      // The ink has flaked off the crease.
      if (beyond < crease) return beyond > -crease ? 200 + value / 5 : value;
      return shade * lookUp(page, x + beyond * (share * cos - shear * sin), y + beyond * (share * sin + shear * cos));
    });
  },

  crumple(page, distance, random) {
    const spacing = between(random, 13, 20);
    const [right, down, shade] = [hills(spacing, random), hills(spacing, random), hills(12, random)];
    return repaint(
      page,
      (_, x, y) => (0.85 + 0.07 * shade(x, y)) * lookUp(page, x + distance * right(x, y), y + distance * down(x, y)),
    );
  },
} satisfies Partial<Record<keyof Settings, Wear>>;

export function wearOut(page: Float32Array, settings: Settings, random: Random) {
  for (const name of Object.keys(WEAR) as (keyof typeof WEAR)[]) {
    if (settings[name] > 0) page = WEAR[name](page, settings[name], random);
  }
  return page;
}
