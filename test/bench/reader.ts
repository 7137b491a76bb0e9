// Prints the read rate on simulated frames, and the time from frame to verdict beside zxing-wasm's bare read.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import { verify } from '../../dist/lib/node/library.js';
import { nodePlatform } from '../../dist/lib/node/platform.js';
import { CONDITIONS, type Condition, WORN_CONDITIONS } from '../support/frame-conditions.ts';
import { cameraFrame, seededSeal } from '../support/frames.ts';

/** For each condition. */
const FRAMES = Number(process.env.FRAMES ?? 8);

// The library has its own copy of zxing-wasm. Given no binary, this one would fetch it from a CDN.
prepareZXingModule({ overrides: { wasmBinary: await nodePlatform.loadWasm('zxing') } });

type Timed = { jpeg: string; pem?: string }[];

/** The first easy and the first hard frame of each unworn condition are timed, and one with no seal. */
const timed: Record<'easy' | 'hard' | 'empty' | 'blurred' | 'ruined', Timed> = {
  easy: [],
  hard: [],
  empty: [],
  blurred: [],
  ruined: [],
};
let wrong = 0;
const printRow = (name: string, ours: string, bare: string | number) =>
  console.log(name.padEnd(16), ours.padEnd(14), bare);

for (const conditions of [CONDITIONS, WORN_CONDITIONS]) {
  const isTimed = conditions === CONDITIONS;
  const total = { frames: 0, ours: 0, bare: 0 };
  printRow('Condition', 'Both channels', 'zxing-wasm, barcode alone');
  for (const condition of Object.keys(conditions) as Condition[]) {
    let [ours, bare] = [0, 0];
    const kinds = new Set<string>();
    for (let index = 0; index < FRAMES; index++) {
      const seed = `${condition}-${index}`;
      const { svg, key } = await seededSeal(seed);
      const data = await cameraFrame(svg, condition, seed);
      const { verdict } = await verify([{ path: 'frame.jpg', data }], { trust: key.trust });
      const codes = await readBarcodes((await nodePlatform.decodePicture(data)) as ImageData, { formats: ['QRCode'] });
      const kind = codes.length > 0 ? 'easy' : 'hard';
      bare += Number(kind === 'easy');
      ours += Number(verdict === 'VERIFIED');
      wrong += Number(verdict !== 'VERIFIED' && verdict !== 'UNVERIFIED');
      if (!isTimed || verdict !== 'VERIFIED' || kinds.has(kind)) continue;
      kinds.add(kind);
      timed[kind].push({ jpeg: data.toString('base64'), pem: key.pem });
    }
    if (isTimed)
      timed.empty.push({ jpeg: (await cameraFrame(undefined, condition, `${condition}-empty`)).toString('base64') });
    printRow(condition, `${ours} of ${FRAMES}`, bare);
    total.frames += FRAMES;
    total.ours += ours;
    total.bare += bare;
  }
  printRow('All', `${total.ours} of ${total.frames}`, total.bare);
  console.log();
}
console.log(`Wrong verdicts: ${wrong}\n`);

// A seal that is found and cannot be read costs the most, since every pass is tried on it.
for (const seed of ['unread-0', 'unread-1', 'unread-2']) {
  const { svg } = await seededSeal(seed);
  timed.blurred.push({ jpeg: (await cameraFrame(svg, { scale: [4, 4], blur: [3.8, 3.8] }, seed)).toString('base64') });
  timed.ruined.push({ jpeg: (await cameraFrame(svg, { copies: [6, 6] }, seed)).toString('base64') });
}

const speed = fileURLToPath(new URL('reader-speed.js', import.meta.url));
execFileSync(process.execPath, [speed], { input: JSON.stringify(timed), stdio: ['pipe', 'inherit', 'inherit'] });
process.exitCode = wrong > 0 ? 1 : 0;
