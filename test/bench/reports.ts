import { spawnSync } from 'node:child_process';
import { pdfReport } from '../support/documents.ts';
import { seededRandom } from '../support/frames.ts';
import { printToPdf, textPages } from '../support/printed.ts';
import { newKey, sealRun } from '../support/seals.ts';
import { writeFiles } from '../support/write-files.ts';
import { inApp } from './browser.ts';
import { byCommand, print, race, timed } from './measure.ts';

const PEER = 'pdftoppm -r 150 and zbarimg';
/** A marker as plotting programs draw it, in four curves. */
const CIRCLE = '2 0 m 2 1.1 1.1 2 0 2 c -1.1 2 -2 1.1 -2 0 c -2 -1.1 -1.1 -2 0 -2 c 1.1 -2 2 -1.1 2 0 c';

function byPeer(folder: string) {
  return timed(() => {
    const line = 'pdftoppm -r 150 report.pdf page && zbarimg -q page-*; rm page-*';
    const { stdout } = spawnSync(line, { cwd: folder, shell: true });
    if (!stdout.includes('SEAL1:')) throw new Error(`${PEER} read no seal.`);
  });
}

/**
 * 100 pages of text with a seal on one. Chromium places each letter by an instruction of its own, and most programs a
 * line.
 */
export async function longReport(folder: string) {
  const key = newKey();
  const { svg } = await sealRun(key);
  const lines = Array(42).fill('The assay was repeated (n = 12), and the measurements agree with the controls.');
  const reports = {
    'set by the line': await pdfReport(
      Array.from({ length: 100 }, (_, at) => (at === 56 ? { seals: [{ svg }] } : { lines })),
    ),
    'printed by Chromium': await printToPdf(textPages(100, { 57: svg })),
  };
  for (const [kind, pdf] of Object.entries(reports)) {
    const [trust, path] = writeFiles(folder, { 'lab.pem': key.pem, 'report.pdf': pdf });
    const [command, app, bare] = await race(
      3,
      () => byCommand(path, trust),
      () => inApp(path, trust),
      () => byPeer(folder),
    );
    print(`100 pages ${kind}, by command`, { ms: command.ms }, PEER, bare);
    print('  In the app', app, PEER, bare);
  }
}

/** Pages that have to be drawn: after the seal's page, each has a scatter plot. */
export async function plots(folder: string) {
  const key = newKey();
  const { svg } = await sealRun(key);
  const random = seededRandom('plots');
  const dot = () => {
    const [x, y] = [(100 + 400 * random()).toFixed(1), (400 + 300 * random()).toFixed(1)];
    return `q 1 0 0 1 ${x} ${y} cm ${CIRCLE} B Q\n`;
  };
  const plot = (points: number) => ({ before: `q .1 .5 .7 rg\n${Array.from({ length: points }, dot).join('')}Q\n` });
  const reports = {
    '100 plots of 500 points': Array.from({ length: 100 }, () => plot(500)),
    'One plot of 150,000 points': [plot(150_000)],
  };
  for (const [kind, pages] of Object.entries(reports)) {
    const pdf = await pdfReport([{ seals: [{ svg }] }, ...pages]);
    const [trust, path] = writeFiles(folder, { 'lab.pem': key.pem, 'report.pdf': pdf });
    const [command, bare] = await race(
      3,
      () => byCommand(path, trust),
      () => byPeer(folder),
    );
    print(`${kind}, by command`, { ms: command.ms }, PEER, bare);
  }
}
