// Simulated camera frames: a seal on a page of text, seen through a pinhole camera, then blurred, lit, made noisy and
// compressed. One seed gives one frame.
import { createHash, createPrivateKey, createPublicKey } from 'node:crypto';
import sharp from 'sharp';
import { newKey, sealRun, toPng } from './seals.ts';

type Range = readonly [number, number];

export interface Shot {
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

const NONE: Range = [0, 0];
const ORDINARY: Shot = {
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

export type Condition = keyof typeof CONDITIONS;

const FRAME = { width: 1280, height: 720 };
const FOCAL_LENGTH = 1000;
const PAGE_HALF = 130;
const TEXELS = 6;
const [INK, PAPER, DESK] = [25, 225, 130];

/** Numbers from 0 to 1 that depend on the seed alone. */
export function seededRandom(seed: string) {
  let state = createHash('sha256').update(seed).digest().readInt32BE() || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** The same seal for the same seed. Anyone can work out its key, so it is for tests only. */
export async function seededSeal(seed: string) {
  const secret = createHash('sha256').update(seed).digest();
  const der = Buffer.concat([Buffer.from('302e020100300506032b657004220420', 'hex'), secret]);
  const privateKey = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
  const key = newKey({ privateKey, publicKey: createPublicKey(privateKey) });
  const sealId = key.fingerprint.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
  return { key, ...(await sealRun(key, { sealId, runId: `run-${seed}`, outputs: { 'seed.txt': seed } })) };
}

/** A JPEG of a page that bears the given seal, or with `undefined`, only text. */
export async function cameraFrame(svg: string | undefined, condition: Condition | Partial<Shot>, seed: string) {
  const random = seededRandom(seed);
  const ranges = { ...ORDINARY, ...(typeof condition === 'string' ? CONDITIONS[condition] : condition) };
  const drawn = Object.entries(ranges).map(([name, [low, high]]) => [name, low + (high - low) * random()]);
  const shot = Object.fromEntries(drawn) as Record<keyof Shot, number>;
  let frame = photograph(await printPage(svg, random), shot, random);
  if (shot.shake > 0) frame = convolve(frame, smear(shot.shake, random() * Math.PI));
  frame = convolve(convolve(frame, gaussian(shot.blur, 1, 0)), gaussian(shot.blur, 0, 1));
  const noisy = Uint8ClampedArray.from(frame);
  for (let at = 0; at < frame.length; at++) {
    noisy[at] = frame[at] + (random() + random() + random() - 1.5) * 2 * shot.noise;
  }
  return sharp(noisy, { raw: { ...FRAME, channels: 1 } })
    .jpeg({ quality: 75 })
    .toBuffer();
}

/** How much light each point of the page gives back, from 0 to 255. Strokes stand in for text, which needs fonts. */
async function printPage(svg: string | undefined, random: () => number) {
  const side = 2 * PAGE_HALF * TEXELS;
  const page = new Uint8Array(side * side).fill(255);
  for (let top = 12; top < side - 60; top += 64) {
    for (let left = 12; left < side - 40; left += 26) {
      const isClear = svg && Math.max(Math.abs(left + 10 - side / 2), Math.abs(top + 15 - side / 2)) < 70 * TEXELS;
      if (isClear || random() < 0.16) continue;
      const [stem, bar] = [left + 14 * Math.round(random()), top + 12 * Math.floor(random() * 3)];
      for (let y = top; y < top + 30; y++) page.fill(0, y * side + stem, y * side + stem + 6);
      for (let y = bar; y < bar + 6; y++) page.fill(0, y * side + left, y * side + left + 20);
    }
  }
  if (!svg) return page;
  const size = 128 * TEXELS;
  const seal = await sharp(await toPng(svg, size))
    .greyscale()
    .raw()
    .toBuffer();
  const margin = (side - size) / 2;
  for (let y = 0; y < size; y++) page.set(seal.subarray(y * size, (y + 1) * size), (y + margin) * side + margin);
  return page;
}

function photograph(page: Uint8Array, shot: Record<keyof Shot, number>, random: () => number) {
  const { width, height } = FRAME;
  const [roll, spin, shade, spot] = Array.from({ length: 4 }, () => {
    const angle = random() * 2 * Math.PI;
    return { cos: Math.cos(angle), sin: Math.sin(angle) };
  });
  const room = (extent: number) => extent / 2 + (random() - 0.5) * Math.max(0, extent - 160 * shot.scale);
  const [centreX, centreY, glareDistance] = [room(width), room(height), 15 + 35 * random()];
  const [cosTilt, sinTilt] = [Math.cos((shot.tilt * Math.PI) / 180), Math.sin((shot.tilt * Math.PI) / 180)];
  const distance = FOCAL_LENGTH / shot.scale;
  const curvature = shot.curl / 64 ** 2;
  const side = 2 * PAGE_HALF * TEXELS;

  const brightness = (column: number, row: number) => {
    const [right, down] = [(column - centreX) / FOCAL_LENGTH, (row - centreY) / FOCAL_LENGTH];
    const [a, b] = [right * roll.cos + down * roll.sin, down * roll.cos - right * roll.sin];
    // Where the ray meets a page that is tilted about its first axis and curled along it.
    const flat = (a * distance * cosTilt) / (cosTilt - b * sinTilt);
    const depth = (distance * cosTilt - curvature * flat * flat) / (cosTilt - b * sinTilt);
    const u = a * depth * (1 + (2 / 3) * (curvature * a * depth) ** 2);
    const v = b * depth * cosTilt + (depth - distance) * sinTilt;
    const [x, y] = [u * spin.cos + v * spin.sin, v * spin.cos - u * spin.sin];
    if (!(depth > 0 && Math.abs(x) < PAGE_HALF && Math.abs(y) < PAGE_HALF)) return DESK;
    if ((x - 58 * spot.cos) ** 2 + (y - 58 * spot.sin) ** 2 < shot.thumb ** 2) return 110;
    const texel = page[Math.floor((y + PAGE_HALF) * TEXELS) * side + Math.floor((x + PAGE_HALF) * TEXELS)];
    let value = INK + ((PAPER - INK) * texel) / 255;
    if (shot.stripes) value *= 1 - shot.stripes * (0.5 + 0.5 * Math.sin(x * 4.4));
    if (!shot.glare) return value;
    const fromGlare = (x - glareDistance * spot.cos) ** 2 + (y - glareDistance * spot.sin) ** 2;
    return value + (255 - value) * shot.glare * Math.exp(-fromGlare / (2 * 13 ** 2));
  };

  const frame = new Float32Array(width * height);
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const across = ((column - centreX) * shade.cos + (row - centreY) * shade.sin) / (12 * shot.scale);
      const light = shot.light * (1 - shot.shadow * (0.5 + (0.5 * across) / Math.sqrt(1 + across * across)));
      const upper = brightness(column + 0.375, row + 0.125) + brightness(column + 0.875, row + 0.375);
      const lower = brightness(column + 0.125, row + 0.625) + brightness(column + 0.625, row + 0.875);
      frame[row * width + column] = (light * (upper + lower)) / 4;
    }
  }
  return frame;
}

type Tap = { x: number; y: number; weight: number };

function gaussian(deviation: number, x: number, y: number): Tap[] {
  const reach = Math.ceil(3 * deviation);
  const steps = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
  return steps.map((step) => ({ x: step * x, y: step * y, weight: Math.exp(-0.5 * (step / deviation) ** 2) }));
}

function smear(length: number, angle: number): Tap[] {
  const steps = Array.from({ length: 24 }, (_, index) => ((index + 0.5) / 24 - 0.5) * length);
  return steps.map((at) => ({ x: Math.round(at * Math.cos(angle)), y: Math.round(at * Math.sin(angle)), weight: 1 }));
}

function convolve(frame: Float32Array, taps: Tap[]) {
  const total = taps.reduce((sum, { weight }) => sum + weight, 0);
  const result = new Float32Array(frame.length);
  for (const { x, y, weight } of taps) {
    const [offset, share, last] = [y * FRAME.width + x, weight / total, frame.length - 1];
    for (let at = 0; at <= last; at++) result[at] += share * frame[Math.max(0, Math.min(last, at + offset))];
  }
  return result;
}
