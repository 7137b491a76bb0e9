import { spawnSync } from 'node:child_process';
import { pdfReport } from '../support/documents.ts';
import { printToPdf, textPages } from '../support/printed.ts';
import { newKey, sealRun } from '../support/seals.ts';
import { writeFiles } from '../support/write-files.ts';
import { inApp } from './browser.ts';
import { byCommand, print, race, timed } from './measure.ts';

const PEER = 'pdftoppm -r 150 and zbarimg';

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
    const peer = () => {
      const { stdout } = spawnSync('pdftoppm -r 150 report.pdf page && zbarimg -q page-*', {
        cwd: folder,
        shell: true,
      });
      if (!stdout.includes('SEAL1:')) throw new Error(`${PEER} read no seal.`);
    };
    const [command, app, bare] = await race(
      3,
      () => byCommand(path, trust),
      () => inApp(path, trust),
      () => timed(peer),
    );
    print(`100 pages ${kind}, by command`, { ms: command.ms }, PEER, bare);
    print('  In the app', app, PEER, bare);
  }
}
