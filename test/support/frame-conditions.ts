// What can differ from one simulated camera frame to the next.
type Range = readonly [number, number];

interface Scene {
  /** Pixels to a module at the seal's centre, before foreshortening. */
  scale: Range;
  /** Degrees between the page and the sensor. */
  tilt: Range;
  /** Defocus: the standard deviation of a Gaussian, in pixels. */
  blur: Range;
  /** The length of a straight smear, in pixels. */
  shake: Range;
  /** 1 is a well-lit page. */
  light: Range;
  /** The standard deviation, in grey levels. */
  noise: Range;
  /** The share of the light that a shadow across the seal takes. */
  shadow: Range;
  /** The share of the contrast that a highlight on the seal takes at its centre. */
  glare: Range;
  /** How far the page has risen at the seal's edge, in modules. */
  curl: Range;
  /** The radius of a thumb on the ring, in modules. */
  thumb: Range;
  /** The depth of a display's stripes. */
  stripes: Range;
}

/** What the printer, the paper's wear and the lens add. */
interface Wear {
  /** The radius of the disc that a lens out of focus makes of a point, in pixels. */
  defocus: Range;
  /** How far a rolling shutter sways the rows of the frame, in pixels. */
  sway: Range;
  /** The share by which a wide lens squeezes what lies 500 pixels from the frame's centre. */
  barrel: Range;
  /** How far the ink has run past its edges, in modules. */
  spread: Range;
  /** The share of the ink's darkness that is missing in the palest patches. */
  fade: Range;
  /** How many times the page has been copied, each time from the last copy. */
  copies: Range;
  /** The height of a fax's scan line, in modules. */
  fax: Range;
  /** How many straight lines a printer has left across the seal, light and dark. */
  streaks: Range;
  /** The width of a pen's stroke across the seal, in modules. */
  pen: Range;
  /** The radius of a hole or a blot on a finder pattern, in modules. */
  hole: Range;
  /** How far crumpling moves a point along each axis, as a root mean square, in modules. */
  crumple: Range;
  /** The share by which the paper beyond a crease is foreshortened. */
  fold: Range;
}

export type Shot = Scene & Wear;

const NONE: Range = [0, 0];
export const ORDINARY: Scene = {
  scale: [3.6, 4.8],
  tilt: [0, 18],
  blur: [0.6, 1],
  shake: NONE,
  light: [0.9, 1],
  noise: [2, 4],
  shadow: [0, 0.2],
  glare: NONE,
  curl: NONE,
  thumb: NONE,
  stripes: NONE,
};
export const UNWORN: Wear = {
  defocus: NONE,
  sway: NONE,
  barrel: NONE,
  spread: NONE,
  fade: NONE,
  copies: NONE,
  fax: NONE,
  streaks: NONE,
  pen: NONE,
  hole: NONE,
  crumple: NONE,
  fold: NONE,
};

export const CONDITIONS = {
  ordinary: {},
  far: { scale: [2.2, 2.8] },
  tilted: { tilt: [28, 42] },
  soft: { blur: [1.3, 1.7] },
  shaken: { shake: [4, 6] },
  dim: { light: [0.25, 0.4], noise: [4, 7] },
  shadow: { shadow: [0.5, 0.7] },
  glare: { glare: [0.7, 0.95] },
  curled: { curl: [5, 12] },
  thumb: { thumb: [9, 14] },
  screen: { stripes: [0.15, 0.3] },
  'hard-far': { scale: [1.5, 2], blur: [0.5, 0.8] },
  'hard-tilted': { tilt: [48, 62] },
  'hard-soft': { blur: [2, 2.8] },
  'hard-shaken': { shake: [8, 13] },
  'hard-mixed': { scale: [2.6, 3.4], tilt: [22, 38], blur: [1, 1.4], shake: [2, 4], shadow: [0.4, 0.6], noise: [5, 8] },
} satisfies Record<string, Partial<Shot>>;

export const WORN_CONDITIONS = {
  'ink-spread': { spread: [0.15, 0.28] },
  'toner-low': { fade: [0.6, 0.85] },
  photocopy: { copies: [2, 4] },
  fax: { fax: [0.6, 0.9] },
  streaked: { streaks: [3, 6] },
  'signed-over': { pen: [1, 1.6] },
  'corner-lost': { hole: [4, 7] },
  folded: { fold: [0.08, 0.22] },
  crumpled: { crumple: [0.6, 1.2] },
  defocus: { defocus: [3, 4.6] },
  overexposed: { light: [1.6, 2.4], blur: [1, 1.5] },
  'rolling-shutter': { sway: [1.5, 4] },
  'wide-lens': { barrel: [0.12, 0.3] },
} satisfies Record<string, Partial<Shot>>;

export const ALL_CONDITIONS = { ...CONDITIONS, ...WORN_CONDITIONS };

export type Condition = keyof typeof ALL_CONDITIONS;

/** One value from each range. */
export type Settings = Record<keyof Shot, number>;
