import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, it } from 'vitest';
import { documentQueue } from '../../src/engine/document-queue.ts';
import { Verifier, type VerifyOptions } from '../../src/engine/verifier.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { startDocumentProcess } from '../../src/node/start-document-process.ts';
import { COMMAND } from '../support/command.ts';
import { COSTLY_PAGES, COSTLY_PDFS, COSTLY_SVG_PARTS, pdfOf } from '../support/costly.ts';
import { pdfReport } from '../support/documents.ts';
import { folderWith } from '../support/folders.ts';
import { livingProcesses } from '../support/processes.ts';
import { type Files, toInputs } from '../support/seals.ts';
import { check, genuine, key, outcomes } from './support.ts';

const sealWith = (part: string) => genuine.svg.replace('</svg>', `${part}</svg>`);
const honest = await pdfReport([{ seals: [{ svg: genuine.svg }] }]);
const refusal = (limit: string) => ({ code: 'limit', message: expect.stringContaining(limit) });

/** With the deadline at a share of what it is. */
function checker(share: number) {
  const readDocument = documentQueue(async (onReply) => startDocumentProcess(onReply), 1000 * share);
  return (files: Files, options: VerifyOptions = {}) =>
    new Verifier({ ...nodePlatform, readDocument }).verify(toInputs(files), {
      trust: key.trust,
      ...options,
      at: new Date(),
    });
}

describe('a document that would take very long', () => {
  it.each([
    ['the parser of a PDF', 'a.pdf', COSTLY_PDFS['forms that multiply']],
    ['the native canvas', 'a.pdf', COSTLY_PDFS.dashes],
    ['many pages', 'a.pdf', COSTLY_PDFS['many pages that are each drawn']],
    ['resvg', 'a.svg', () => sealWith(COSTLY_SVG_PARTS.turbulence())],
    ['the styles of a page', 'a.html', COSTLY_PAGES['rules and elements that multiply']],
  ])('in %s is refused when its time is up', async (_, name, make) => {
    await expect(checker(0.04)({ [name]: make() })).rejects.toMatchObject(
      refusal(`${name} is past the limit of 25 seconds`),
    );
  });

  it('gets no more time for one page by being large', async () => {
    const padded = Buffer.concat([COSTLY_PDFS['forms that multiply'](), Buffer.alloc(50 * 2 ** 20, ' ')]);
    await expect(checker(0.1)({ 'a.pdf': padded })).rejects.toMatchObject(refusal('seconds for one page'));
  });

  it('is stopped at once by a signal, and is not held against the one that waits behind it', async () => {
    const [verify, stop] = [checker(1), new AbortController()];
    const onProgress: VerifyOptions['onProgress'] = ({ page }) => page && stop.abort();
    const [costly, next] = await Promise.allSettled([
      verify({ 'a.pdf': COSTLY_PDFS['forms that multiply']() }, { signal: stop.signal, onProgress }),
      verify({ 'b.pdf': honest }),
    ]);
    expect(costly).toMatchObject({ reason: { name: 'AbortError' } });
    expect(next.status === 'fulfilled' && outcomes(next.value)).toEqual(['VERIFIED 1']);
  });

  it('leaves no process behind when the command is killed', async () => {
    const cwd = folderWith({ 'a.pdf': COSTLY_PDFS.dashes() });
    const command = spawn(process.execPath, [COMMAND, 'verify', 'a.pdf'], { cwd, detached: true });
    const living = () => livingProcesses().filter(({ group }) => group === command.pid);
    await expect.poll(living, { timeout: 30_000 }).toHaveLength(2);
    command.kill('SIGKILL');
    await once(command, 'exit');
    await expect.poll(living, { timeout: 30_000 }).toHaveLength(0);
  });
});

it('a PDF that takes too much memory is refused', async () => {
  const pdf = COSTLY_PDFS['many large pictures']();
  await expect(checker(4)({ 'a.pdf': pdf })).rejects.toMatchObject(refusal('MB of memory'));
});

it.each([
  ['a giant picture in a PDF', 'a.pdf', COSTLY_PDFS['a giant picture'], 'megapixels'],
  ['too many pages', 'a.pdf', () => pdfOf('', [], 2001), 'pages'],
  ['a giant picture in an SVG', 'a.svg', () => sealWith(COSTLY_SVG_PARTS['a giant picture']()), 'megapixels'],
  ['a huge tile', 'a.svg', () => sealWith(COSTLY_SVG_PARTS['a huge tile']()), 'megapixels'],
  ['too many elements', 'a.svg', () => sealWith('<g/>'.repeat(500_001)), 'elements'],
  ['an SVG inside it that multiplies', 'a.svg', () => sealWith(COSTLY_SVG_PARTS['an SVG inside it']()), 'elements'],
])('a document with %s is refused by an exact limit', async (_, name, make, limit) => {
  await expect(check({ [name]: make() })).rejects.toMatchObject(refusal(limit));
});

it('reading documents changes none of the host’s globals', () => {
  const cwd = folderWith({ 'a.pdf': honest, 'a.html': genuine.svg, 'a.svg': genuine.svg, 'lab.pem': key.pem });
  const script = `
    const objects = [globalThis, Object.prototype, Array.prototype, ArrayBuffer.prototype, Map.prototype, Promise, JSON, console];
    const members = () => objects.flatMap((object) => Object.entries(Object.getOwnPropertyDescriptors(object)).map(([name]) => name));
    const [before, { push }] = [members(), []];
    Object.freeze(Object.prototype);
    const { verifyPaths } = await import(${JSON.stringify(new URL('../../dist/lib/node/index.js', import.meta.url))});
    const { verdict } = await verifyPaths(['a.pdf', 'a.html', 'a.svg'], { trust: ['lab.pem'] });
    console.log(verdict, push === [].push, members().filter((name) => !before.includes(name)));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd, encoding: 'utf8' });
  expect(output).toBe('VERIFIED true []\n');
});
