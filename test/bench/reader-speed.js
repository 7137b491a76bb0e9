// The timed half of reader.ts, which sends its frames on standard input. It runs the built library in plain Node,
// because tsx adds work to every closure and every dynamic import.
import { Buffer } from 'node:buffer';
import { log } from 'node:console';
import { cpuUsage, stdin } from 'node:process';
import { json } from 'node:stream/consumers';
import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import { readPixels } from '../../dist/lib/engine/formats/seal/sightings/read-pixels.js';
import { median } from '../../dist/lib/engine/imaging/series.js';
import { readTrustFile } from '../../dist/lib/engine/trust/read.js';
import { Verifier } from '../../dist/lib/engine/verifier.js';
import { nodePlatform } from '../../dist/lib/node/platform.js';

/** Enough of a JPEG to be taken for one. A camera gives pixels, so decoding is not timed on either side. */
const HEAD_BYTES = 1024;

async function load({ jpeg, pem }) {
  const bytes = Buffer.from(jpeg, 'base64');
  const trust = pem ? await readTrustFile('lab.pem', Buffer.from(pem)) : [];
  return { pixels: await nodePlatform.decodePicture(bytes), head: bytes.subarray(0, HEAD_BYTES), trust };
}

const bare = ({ pixels }) => readBarcodes(pixels, { formats: ['QRCode'] });
const scan = ({ pixels }) => readPixels(pixels, nodePlatform);

async function toVerdict({ pixels, head, trust }) {
  const verifier = new Verifier({ ...nodePlatform, decodePicture: async () => pixels });
  const { verdict } = await verifier.verify([{ path: 'frame.jpg', data: head }], { trust, at: new Date() });
  if (verdict !== 'VERIFIED') throw new Error(`A frame that was read before is now ${verdict}.`);
}

async function milliseconds(task, frame) {
  const start = cpuUsage();
  await task(frame);
  const { user, system } = cpuUsage(start);
  return (user + system) / 1000;
}

/** Each side's least processor time on each frame, since other work on the machine only ever adds to it. */
async function race(title, task, frames, turns) {
  const least = frames.map(() => ({ ours: Infinity, theirs: Infinity }));
  for (let turn = 0; turn < turns; turn++) {
    for (const [index, frame] of frames.entries()) {
      least[index].ours = Math.min(least[index].ours, await milliseconds(task, frame));
      least[index].theirs = Math.min(least[index].theirs, await milliseconds(bare, frame));
    }
  }
  const ratio = median(least.map(({ ours, theirs }) => ours / theirs)).toFixed(2);
  const [ours, theirs] = ['ours', 'theirs'].map((side) => median(least.map((times) => times[side])).toFixed(1));
  log(`${title}: ${ratio} times zxing-wasm (${ours} ms and ${theirs} ms)`);
}

const sent = await json(stdin);
const [easy, hard, empty, blurred, ruined] = await Promise.all(
  [sent.easy, sent.hard, sent.empty, sent.blurred, sent.ruined].map((frames) => Promise.all(frames.map(load))),
);
// The library has its own copy of zxing-wasm. Given no binary, this one would fetch it from a CDN.
prepareZXingModule({ overrides: { wasmBinary: await nodePlatform.loadWasm('zxing') } });
await race('Frame to verdict, where zxing-wasm reads the barcode (target 1.5)', toVerdict, easy, 40);
await race('Frame to both channels, on the same frames', scan, easy, 10);
await race('A frame with no seal (target 2)', scan, empty, 10);
await race('Frame to verdict, where zxing-wasm reads nothing', toVerdict, hard, 2);
await race('A seal that is too blurred to read', scan, blurred, 3);
await race('A sharp seal that is too worn to read', scan, ruined, 3);
