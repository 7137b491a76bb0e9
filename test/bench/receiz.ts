// A sealed file of 50 MiB in each carrier that files of that size use.
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import sharp from 'sharp';
import { examine } from '../../dist/lib/engine/examine.js';
import { verdictOfFinding } from '../../dist/lib/engine/finding/finding.js';
import { receiz as format } from '../../dist/lib/engine/formats/receiz/index.js';
import { openDrop } from '../../dist/lib/engine/intake/drop.js';
import { EvidenceFile } from '../../dist/lib/engine/intake/file.js';
import { readTrustFile } from '../../dist/lib/engine/trust/read.js';
import { nodePlatform as platform } from '../../dist/lib/node/platform.js';
import { sourcesFor } from '../../dist/lib/node/sources.js';
import { plainPdf, sealEnvelope, sealPdf, sealPng, sealTrailer } from '../support/receiz-carriers.ts';
import { sealJpeg } from '../support/receiz-jpeg.ts';
import { type TestRoot, newRoot } from '../support/receiz.ts';
import { writeFiles } from '../support/write-files.ts';
import { inApp, inBareWorker } from './browser.ts';
import { byLibrary, print, race, timed } from './measure.ts';
import { PEERS } from './peers.ts';

const BYTES = 50 * 1024 * 1024;
const PEER = 'a digest and a pairing check';
/** What a grainy picture takes as a JPEG of the highest quality. */
const JPEG_BYTES_PER_PIXEL = 1.8;

/** A square of grey with some grain, as a photo has. */
function picture(pixels: number) {
  const side = Math.round(Math.sqrt(pixels));
  const data = randomBytes(3 * side * side).map((byte) => 112 + (byte >> 3));
  return sharp(data, { raw: { width: side, height: side, channels: 3 } });
}

async function sealedFiles(root: TestRoot) {
  const png = picture(BYTES / 3).png({ compressionLevel: 0 });
  const jpeg = picture(BYTES / JPEG_BYTES_PER_PIXEL).jpeg({ quality: 100, chromaSubsampling: '4:4:4' });
  return {
    trailer: sealTrailer(root, randomBytes(BYTES)),
    envelope: sealEnvelope(root, randomBytes((BYTES * 3) / 4)),
    PDF: sealPdf(root, Buffer.from(plainPdf(randomBytes(BYTES).toString('latin1')), 'latin1')),
    PNG: sealPng(root, await png.toBuffer()),
    JPEG: sealJpeg(root, await jpeg.toBuffer()),
  };
}

/** The whole check also draws a picture or a page, to look for a seal that is shown in it. This leaves that out. */
function gatesAlone(path: string, roots: string) {
  return timed(async () => {
    const trust = await readTrustFile(roots, await readFile(roots));
    const files = (await sourcesFor([path])).map((source) => new EvidenceFile(source, platform));
    const { findings } = await examine([format], await openDrop(files, async () => []), trust, { at: new Date() });
    if (verdictOfFinding(findings[0]) !== 'VERIFIED') throw new Error(`${path} is not VERIFIED`);
  });
}

function bareWork(path: string) {
  return timed(async () => {
    const bytes = await readFile(path);
    await PEERS.digestAndPairing([{ arrayBuffer: async () => bytes } as unknown as Blob]);
  });
}

export async function receiz(folder: string) {
  const root = newRoot();
  const [trust] = writeFiles(folder, { roots: root.trust[0].data });
  const files = await sealedFiles(root);
  const paths = writeFiles(folder, files);
  // The files are of one size, so one figure of the peer's serves for all, and saves starting twelve browsers.
  const [bare, ...apps] = await race(
    3,
    () => inBareWorker('digestAndPairing', [paths[0]]),
    ...paths.map((path) => () => inApp(path, trust)),
  );
  for (const [index, carrier] of Object.keys(files).entries()) {
    const path = paths[index];
    const [library, gates, peer] = await race(
      3,
      () => byLibrary(path, trust),
      () => gatesAlone(path, trust),
      () => bareWork(path),
    );
    print(`A 50 MiB ${carrier}, by library`, library, PEER, peer);
    print('  Receiz’s gates alone', gates, PEER, peer);
    print('  In the app', apps[index], PEER, bare);
  }
}
