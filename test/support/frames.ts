// Simulated camera frames: a seal on a page of text, seen through a pinhole camera, then blurred, lit, made noisy and
// compressed. One seed gives one frame.
import { createHash, createPrivateKey, createPublicKey } from 'node:crypto';
import sharp from 'sharp';
import { convolve, disc, smear, soften } from './frame-blur.ts';
import { ALL_CONDITIONS, type Condition, ORDINARY, type Settings, type Shot, UNWORN } from './frame-conditions.ts';
import { PAGE_HALF, lookUp, printPage } from './frame-page.ts';
import { between, wearOut } from './frame-wear.ts';
import { newKey, sealRun } from './seals.ts';

const FRAME = { width: 1280, height: 720 };
const FOCAL_LENGTH = 1000;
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
  // Wear has numbers of its own, so that a seed gives the same view of a page, worn or not.
  const [random, wearRandom] = [seededRandom(seed), seededRandom(`${seed} wear`)];
  const ranges: Partial<Shot> = typeof condition === 'string' ? ALL_CONDITIONS[condition] : condition;
  const draw = (usual: Partial<Shot>, next: () => number) =>
    (Object.keys(usual) as (keyof Shot)[]).map((name) => [name, between(next, ...(ranges[name] ?? usual[name]!))]);
  const shot = Object.fromEntries([...draw(ORDINARY, random), ...draw(UNWORN, wearRandom)]) as Settings;
  let frame = photograph(wearOut(await printPage(svg, random), shot, wearRandom), shot, random);
  if (shot.shake > 0) frame = convolve(frame, FRAME.width, smear(shot.shake, random() * Math.PI));
  if (shot.defocus > 0) frame = convolve(frame, FRAME.width, disc(shot.defocus));
  frame = soften(frame, FRAME.width, shot.blur);
  const noisy = Uint8ClampedArray.from(frame);
  for (let at = 0; at < frame.length; at++) {
    noisy[at] = frame[at] + (random() + random() + random() - 1.5) * 2 * shot.noise;
  }
  return sharp(noisy, { raw: { ...FRAME, channels: 1 } })
    .jpeg({ quality: 75 })
    .toBuffer();
}

function photograph(page: Float32Array, shot: Settings, random: () => number) {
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
  const swayRate = shot.sway && (2 * Math.PI) / between(random, 180, 380);

  const brightness = (column: number, row: number) => {
    const swayed = column + shot.sway * Math.sin(row * swayRate);
    const zoom = (1 + (shot.barrel * ((column - width / 2) ** 2 + (row - height / 2) ** 2)) / 500 ** 2) / FOCAL_LENGTH;
    const [right, down] = [(swayed - centreX) * zoom, (row - centreY) * zoom];
    const [a, b] = [right * roll.cos + down * roll.sin, down * roll.cos - right * roll.sin];
    // Where the ray meets a page that is tilted about its first axis and curled along it.
    const flat = (a * distance * cosTilt) / (cosTilt - b * sinTilt);
    const depth = (distance * cosTilt - curvature * flat * flat) / (cosTilt - b * sinTilt);
    const u = a * depth * (1 + (2 / 3) * (curvature * a * depth) ** 2);
    const v = b * depth * cosTilt + (depth - distance) * sinTilt;
    const [x, y] = [u * spin.cos + v * spin.sin, v * spin.cos - u * spin.sin];
    if (!(depth > 0 && Math.abs(x) < PAGE_HALF && Math.abs(y) < PAGE_HALF)) return DESK;
    if ((x - 58 * spot.cos) ** 2 + (y - 58 * spot.sin) ** 2 < shot.thumb ** 2) return 110;
    let value = INK + ((PAPER - INK) * lookUp(page, x, y)) / 255;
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
