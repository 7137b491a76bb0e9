// How long the command takes to give up on each costly document, and the most memory that it and its worker hold.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { COMMAND } from '../support/command.ts';
import { COSTLY_PAGES, COSTLY_PDFS, COSTLY_SVG_PARTS } from '../support/costly.ts';
import { newKey, sealRun } from '../support/seals.ts';
import { writeFiles } from '../support/write-files.ts';

export async function limits(folder: string) {
  const key = newKey();
  const { svg } = await sealRun(key);
  const kinds = { pdf: COSTLY_PDFS, svg: COSTLY_SVG_PARTS, html: COSTLY_PAGES };
  for (const [ending, makers] of Object.entries(kinds)) {
    for (const [name, make] of Object.entries(makers)) {
      const content = ending === 'svg' ? svg.replace('</svg>', `${make()}</svg>`) : make();
      const [trust, path] = writeFiles(folder, { 'lab.pem': key.pem, [`a.${ending}`]: content });
      const start = performance.now();
      const command = spawn(process.execPath, [COMMAND, 'verify', '--trust', trust, path], { detached: true });
      let megabytes = 0;
      const sampling = setInterval(() => (megabytes = Math.max(megabytes, megabytesOfSession(command.pid!))), 100);
      const [output, error] = await Promise.all([text(command.stdout), text(command.stderr), once(command, 'exit')]);
      clearInterval(sampling);
      const seconds = ((performance.now() - start) / 1000).toFixed(1);
      console.log(
        `  ${name}: ${seconds} s, ${megabytes.toFixed(0)} MB. ${(error || output).split('\n')[0].slice(0, 110)}`,
      );
    }
  }
}

function megabytesOfSession(session: number) {
  const rows = execFileSync('ps', ['-eo', 'sess=,rss='], { encoding: 'utf8' }).split('\n');
  const sizes = rows.map((row) => row.trim().split(/\s+/).map(Number)).filter(([id]) => id === session);
  return sizes.reduce((sum, [, kibibytes]) => sum + (kibibytes * 1024) / 1e6, 0);
}
