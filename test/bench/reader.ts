// npm run build:lib && npx tsx test/bench/reader.ts [frames for each condition]
// Prints the read rate on simulated frames, and the time from frame to verdict beside zxing-wasm's bare read.
// It times the built library, because tsx adds work to every closure that it compiles.
import { readBarcodes } from 'zxing-wasm/reader';
import { readPixels } from '../../dist/lib/engine/formats/seal/picture/read-pixels.js';
import { median } from '../../dist/lib/engine/picture/series.js';
import type { Pixels } from '../../dist/lib/engine/platform.js';
import { readTrustFile } from '../../dist/lib/engine/trust/read.js';
import { Verifier } from '../../dist/lib/engine/verifier.js';
import { nodePlatform } from '../../dist/lib/node/platform.js';
import { CONDITIONS, type Condition, cameraFrame, seededSeal } from '../support/frames.ts';
import { toPng } from '../support/seals.ts';

const FRAMES = Number(process.argv[2] ?? 8);
const REPEATS = 9;

const bareRead = (pixels: Pixels) => readBarcodes(pixels as ImageData, { formats: ['QRCode'] });

function cpuMilliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The median processor time of each task, over turns taken in alternation. */
async function race(...tasks: (() => Promise<unknown>)[]) {
  const times = tasks.map((): number[] => []);
  for (let turn = 0; turn < REPEATS; turn++) {
    for (const [index, task] of tasks.entries()) {
      const start = cpuMilliseconds();
      await task();
      times[index].push(cpuMilliseconds() - start);
    }
  }
  return times.map(median);
}

// A camera gives pixels and not a file, so a one-pixel PNG stands in for each frame and decodes to its pixels.
const standIn = await toPng((await seededSeal('stand-in')).svg, 1);
// This also loads zxing-wasm from the disk, before its bare read could look for it elsewhere.
await readPixels(await nodePlatform.decodePicture(standIn), nodePlatform);

async function verdictOf(pixels: Pixels, trust: Awaited<ReturnType<typeof readTrustFile>>) {
  const verifier = new Verifier({ ...nodePlatform, decodePicture: async () => pixels });
  return (await verifier.verify([{ path: 'frame.png', data: standIn }], { trust, at: new Date() })).verdict;
}

const times = { quick: [] as number[][], empty: [] as number[][], hard: [] as number[] };
const total = { ours: 0, bare: 0, wrong: 0 };
console.log('Condition      Both channels  zxing-wasm, barcode alone');
for (const condition of Object.keys(CONDITIONS) as Condition[]) {
  let [ours, bare] = [0, 0];
  for (let index = 0; index < FRAMES; index++) {
    const seed = `${condition}-${index}`;
    const { svg, key } = await seededSeal(seed);
    const trust = await readTrustFile('lab.pem', Buffer.from(key.pem));
    const pixels = await nodePlatform.decodePicture(await cameraFrame(svg, condition, seed));
    const start = cpuMilliseconds();
    const verdict = await verdictOf(pixels, trust);
    const took = cpuMilliseconds() - start;
    const isEasy = (await bareRead(pixels)).length > 0;
    ours += Number(verdict === 'VERIFIED');
    bare += Number(isEasy);
    total.wrong += Number(verdict !== 'VERIFIED' && verdict !== 'UNVERIFIED');
    if (!isEasy) times.hard.push(took);
    else if (index < 4)
      times.quick.push(
        await race(
          () => verdictOf(pixels, trust),
          () => bareRead(pixels),
        ),
      );
  }
  const empty = await nodePlatform.decodePicture(await cameraFrame(undefined, condition, `${condition}-empty`));
  times.empty.push(
    await race(
      () => readPixels(empty, nodePlatform),
      () => bareRead(empty),
    ),
  );
  console.log(condition.padEnd(14), `${ours} of ${FRAMES}`.padEnd(14), bare);
  total.ours += ours;
  total.bare += bare;
}
console.log('All'.padEnd(14), `${total.ours} of ${FRAMES * Object.keys(CONDITIONS).length}`.padEnd(14), total.bare);
console.log(`Wrong verdicts: ${total.wrong}\n`);

function report(title: string, pairs: number[][], target: number) {
  const [ours, bare] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])).toFixed(1));
  const ratio = median(pairs.map(([first, second]) => first / second)).toFixed(2);
  console.log(`${title}: ${ratio} times zxing-wasm (${ours} ms and ${bare} ms; the target is at most ${target})`);
}
report('Frame to verdict, where zxing-wasm reads the barcode', times.quick, 1.5);
report('A frame with no seal', times.empty, 2);
console.log(`Frame to verdict, where it does not: ${median(times.hard).toFixed(0)} ms`);
process.exitCode = total.wrong > 0 ? 1 : 0;
