// How soon a verdict comes: as a whole process, in a page that has just opened, and from the camera.
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import type { Page } from '@playwright/test';
import sharp from 'sharp';
import { COMMAND } from '../support/command.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { cameraFlags, toFilm } from '../support/film.ts';
import { cameraFrame, seededSeal } from '../support/frames.ts';
import { sealRun } from '../support/seals.ts';
import { writeFiles } from '../support/write-files.ts';
import { SETTLE_MS, pick, trustInApp, watchCheck, withPage } from './browser.ts';
import { type Measure, median, print, race, timed } from './measure.ts';

const sample = (name: string) => resolve('public/samples', name);

export async function startUp(folder: string) {
  const signer = keySigner();
  const [key, statement] = writeFiles(folder, { key: signer.trust[0].data, 'a.cose': sign1(signer, '{"build":1}') });
  const calls = {
    'A seal’s SVG': ['--trust', sample('lab.pem'), sample('seal.svg')],
    'A COSE statement': ['--trust', key, statement],
    'One with a certificate chain and a receipt': [
      '--trust',
      sample('root.pem'),
      '--trust',
      sample('log.jwks'),
      sample('statement.cose'),
    ],
  };
  const node =
    (...args: string[]) =>
    () =>
      timed(() => execFileSync(process.execPath, args));
  const [bare, ...ours] = await race(
    21,
    node('-e', '0'),
    ...Object.values(calls).map((args) => node(COMMAND, 'verify', ...args)),
  );
  for (const [index, work] of Object.keys(calls).entries()) print(work, ours[index], 'node -e 0', bare);
}

async function startOver(page: Page) {
  await page.getByRole('button', { name: 'Start over' }).click();
}

export async function firstSeal(folder: string) {
  const { key } = await seededSeal('first');
  const svgs = await Promise.all(
    Array.from({ length: 6 }, async (_, at) => [`${at}/seal.svg`, (await sealRun(key)).svg]),
  );
  const [trust, ...paths] = writeFiles(folder, { 'lab.pem': key.pem, ...Object.fromEntries(svgs) });
  const [first, later]: Measure[][] = [[], []];
  for (let turn = 0; turn < 5; turn++) {
    await withPage(async (page) => {
      await trustInApp(page, trust);
      await page.reload();
      await page.evaluate('globalThis.__name = (value) => value');
      await page.waitForTimeout(SETTLE_MS);
      for (const path of paths) {
        const measured = await watchCheck(page);
        await pick(page, '#pick-files', [path]);
        (path === paths[0] ? first : later).push(await measured());
        await startOver(page);
      }
    });
  }
  print('The app’s first seal.svg', median(first), 'a later one', median(later));
}

export async function camera(folder: string) {
  const { svg, key } = await seededSeal('camera');
  const frame = await cameraFrame(svg, 'ordinary', 'camera');
  for (const width of [1280, 2560]) {
    const png = await sharp(frame).resize(width).png().toBuffer();
    const [trust, film, photo] = writeFiles(folder, {
      'lab.pem': key.pem,
      'film.y4m': await toFilm(png),
      'frame.png': png,
    });
    const [scanned, dropped] = await withPage(
      async (page) => {
        await trustInApp(page, trust);
        await page.evaluate(() => {
          const grab = createImageBitmap;
          Object.assign(globalThis, {
            createImageBitmap: (video: HTMLVideoElement) => (dispatchEvent(new Event('frame')), grab(video)),
          });
        });
        const timeOf = (start: string, begin: () => Promise<unknown>) => async () => {
          const measured = await watchCheck(page, start);
          await begin();
          return measured().finally(() => startOver(page));
        };
        return race(
          9,
          timeOf('frame', () => page.getByRole('button', { name: /^Scan/ }).click()),
          timeOf('change', () => pick(page, '#pick-files', [photo])),
        );
      },
      [...cameraFlags(film), '--use-fake-ui-for-media-stream'],
    );
    print(`A frame ${width} pixels wide to its verdict`, scanned, 'the same picture as a file', dropped);
  }
}
