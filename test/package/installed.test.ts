import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import { chromium } from '@playwright/test';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { LAUNCH_OPTIONS } from '../../e2e/support/chromium.ts';
import { post, serve } from '../server/support.ts';
import { zip } from '../support/archives.ts';
import { pdfReport } from '../support/documents.ts';
import { folderWith } from '../support/folders.ts';
import { newKey, sealRun } from '../support/seals.ts';
import { USER_ENV, addTools, gitUrl, projectWith, run, tarball } from './install.ts';

const PACKAGE_IMPORT = /(?:^(?:import|export) .*from |\bimport\()"(?!\.|node:|\$)((?:@[^/]+\/)?[^/"]+)/gm;
const STRICT = ['--strict', '--target', 'es2023', '--skipLibCheck', 'false'];

describe.for([
  ['the tarball', tarball],
  ['a git URL', gitUrl],
] as const)('installed from %s', ([, specifierIn]) => {
  let scratch: string;
  let project: string;
  const bin = (name: string) => join(project, 'node_modules/.bin', name);
  const installed = (path = '') => join(project, 'node_modules/sealcheck', path);

  beforeAll(async () => {
    scratch = mkdtempSync(join(tmpdir(), 'sealcheck-install-'));
    project = await projectWith(scratch, await specifierIn(scratch));
  });
  afterAll(() => rmSync(scratch, { recursive: true, force: true }));

  test('it holds a fresh build with its licence notices, and nothing runs an install script', () => {
    expect(readdirSync(installed())).toEqual(expect.arrayContaining(['dist', 'docs']));
    for (const path of ['src', 'test', 'dist/lib/stale.js']) expect(existsSync(installed(path)), path).toBe(false);
    const notices = readFileSync(installed('dist/app/licenses.txt'), 'utf8');
    for (const name of ['react', 'zxing-wasm', '@resvg/resvg-wasm']) expect(notices).toContain(`\n${name} `);
    const bundled = readFileSync(installed('dist/lib/licenses.txt'), 'utf8');
    for (const name of ['pdfjs-dist', '@zxing/library', '@resvg/resvg-wasm']) expect(bundled).toContain(`\n${name} `);
    const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
    expect(Object.keys(packages).filter((path) => packages[path].hasInstallScript)).toEqual([]);
  });

  test('it declares every package that it imports', () => {
    const { dependencies } = JSON.parse(readFileSync(installed('package.json'), 'utf8'));
    const imported = readdirSync(installed('dist/lib'), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && entry.name.endsWith('.js'))
      .flatMap(({ parentPath, name }) => [...readFileSync(join(parentPath, name), 'utf8').matchAll(PACKAGE_IMPORT)])
      .map(([, name]) => name);
    expect(imported).toContain('sharp');
    expect(imported.filter((name) => !(name in dependencies))).toEqual([]);
  });

  test('keygen, seal, verify and serve work', async () => {
    const cwd = folderWith({ 'run/inputs/a': 'a', 'run/results/b': 'b' });
    await run(cwd, bin('sealcheck'), 'keygen', 'lab');
    await run(cwd, bin('sealcheck'), 'seal', 'run', '--key', 'lab.key');
    expect(await run(cwd, bin('sealcheck'), 'verify', '--trust', 'lab.pub', 'run')).toMatch(/^VERIFIED/);

    const { url, api } = await serve(['--trust', join(cwd, 'lab.pub')], {}, bin('sealcheck'));
    expect((await (await post(api, readFileSync(join(cwd, 'run/seal/seal.png')))).json()).verdict).toBe('VERIFIED');
    const page = await open(url);
    await page.locator('input[type=file]').first().setInputFiles(join(cwd, 'run/seal/seal.svg'));
    await page.locator('[data-verdict=UNVERIFIED]').first().waitFor();
  });

  describe('the library', () => {
    beforeAll(async () => {
      await addTools(project, 'typescript', '@types/node', 'vite', 'esbuild');
      cpSync(fileURLToPath(new URL('consumer', import.meta.url)), project, { recursive: true });
      const key = newKey();
      const { files, svg } = await sealRun(key);
      for (const folder of ['public', 'second/results']) mkdirSync(join(project, folder), { recursive: true });
      const written = {
        'public/lab.pub': key.pem,
        'public/seal.svg': svg,
        'public/run.zip': zip(files),
        'public/report.pdf': await pdfReport([{ seals: [{ svg }] }]),
        'second/results/a': 'a',
      };
      for (const [path, data] of Object.entries(written)) writeFileSync(join(project, path), data);
    });

    test('compiles and runs in Node', async () => {
      await run(
        project,
        bin('tsc'),
        ...STRICT,
        '--module',
        'nodenext',
        '--lib',
        'es2023',
        '--types',
        'node',
        'in-node.ts',
      );
      expect(await run(project, process.execPath, 'in-node.js')).toBe('second VERIFIED UNVERIFIED\n');
    });

    test('compiles for a browser, with no types from Node', async () => {
      const options = ['--module', 'preserve', '--lib', 'es2023,dom', '--noEmit', '--listFiles'];
      const files = await run(project, bin('tsc'), ...STRICT, ...options, 'page.ts', 'worker.ts');
      expect(files).toContain('sealcheck/dist/lib/worker/library.d.ts');
      expect(files).not.toContain('@types/node');
    });

    test.for(['preview', 'dev'])('verifies in a Vite app, in its page and in a worker: vite %s', async (mode) => {
      if (mode === 'preview') await run(project, bin('vite'), 'build');
      const page = await open(await startVite(mode));
      expect(await page.locator('output').textContent()).toBe(
        'page: VERIFIED VERIFIED VERIFIED, worker: VERIFIED VERIFIED VERIFIED',
      );
    });

    test('bundled with esbuild, names the files that it lacks, and verifies once they are copied', async () => {
      const options = ['--bundle', '--splitting', '--format=esm', '--outdir=public/esbuild'];
      await run(project, bin('esbuild'), 'in-browser.ts', ...options);
      writeFileSync(join(project, 'public/empty.html'), '<!doctype html>');
      const page = await open(`${await startVite('dev')}empty.html`);
      const verdicts = () =>
        page.evaluate<string>(`import('/esbuild/in-browser.js').then((app) => app.verdicts()).catch(String)`);

      const named = (await verdicts())
        .split(': ')
        .at(-1)!
        .match(/\S+\.wasm/g)!;
      expect(named).toHaveLength(4);
      const manual = readFileSync(installed('docs/reference/library.md'), 'utf8');
      for (const path of named) {
        expect(manual).toContain(path);
        cpSync(installed(`dist/lib/worker/${path}`), join(project, 'public/esbuild', path));
      }
      // Vite takes a moment to notice new files.
      await expect.poll(() => page.reload().then(verdicts), { timeout: 60_000 }).toBe('VERIFIED VERIFIED VERIFIED');
    });
  });

  async function startVite(mode: string) {
    const child = spawn(bin('vite'), [mode, '--host', '127.0.0.1', '--port', '0'], {
      cwd: project,
      env: USER_ENV,
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    const exit = once(child, 'exit');
    onTestFinished(async () => {
      child.kill();
      await exit;
    });
    for await (const line of createInterface(child.stdout)) {
      const url = /http:\S+/.exec(stripVTControlCharacters(line))?.[0];
      if (url) return url;
    }
    throw new Error('Vite did not start');
  }
});

async function open(url: string) {
  const browser = await chromium.launch(LAUNCH_OPTIONS);
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(90_000);
  await page.goto(url);
  return page;
}
