// What programs were able to rely on in the last release. Add to these lists at a release, and never take from them.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import * as node from '../../dist/lib/node/index.js';
import * as library from '../../dist/lib/node/library.js';
import * as browser from '../../dist/lib/worker/library.js';
import { CHECK_CODES } from '../../src/engine/report/codes.ts';
import { post, serve } from '../server/support.ts';
import { sealcheck } from '../support/command.ts';
import { surfaceOf } from './surface.ts';

const linesOf = (name: string) =>
  readFileSync(new URL(name, import.meta.url), 'utf8')
    .trim()
    .split('\n');
const goneFrom = (present: readonly string[], released: string[]) => released.filter((line) => !present.includes(line));

const FLAGS = {
  verify: '--trust=x --policy=x --at=x --aad=x --json --save-payload=x',
  keygen: '',
  seal: '--key=x --run-id=x --parent=x --start --json',
  serve: '--port=x --host=x --allow-host=x --cert=x --key=x --trust=x --policy=x --max-body=x --timeout=x',
};

it('keeps each export, with the members and values of its type', () => {
  expect(goneFrom(surfaceOf('.'), linesOf('exports.txt'))).toEqual([]);
});

it('has at run time what its types export', () => {
  const entries = { sealcheck: library, 'sealcheck (browser)': browser, 'sealcheck/node': node };
  const present = Object.entries(entries).flatMap(([entry, module]) =>
    Object.keys(module).map((name) => `${entry}: ${name}`),
  );
  const values = linesOf('exports.txt').filter((line) => /^sealcheck.*: \w+$/.test(line));
  expect(values).toContain('sealcheck/node: verifyPaths');
  expect(goneFrom(present, values)).toEqual([]);
});

it('keeps each check code', () => {
  expect(goneFrom(CHECK_CODES, linesOf('codes.txt'))).toEqual([]);
});

it.each(Object.entries(FLAGS))('keeps the command %s and its flags', (command, flags) => {
  // The error names the first flag that is unknown.
  const { stderr } = sealcheck([command, ...flags.split(' '), '--never-a-flag']);
  expect(stderr).toMatch(/Unknown option '--never-a-flag'/);
});

it.each(['--help', '-h', 'help', '--version', '-v'])('keeps %s', (flag) => {
  expect(sealcheck([flag]).status).toBe(0);
});

it('keeps each route and its parameters', async () => {
  const { url } = await serve([]);
  for (const path of ['', 'index.html', 'sw.js', 'manifest.webmanifest', 'licenses.txt']) {
    expect((await fetch(url + path)).status, path).toBe(200);
  }
  const answer = await post(`${url}api/seal/verify?name=a.txt&at=2026-01-31&aad=00`, Buffer.from('text'));
  expect(await answer.json()).toMatchObject({
    evaluatedAt: '2026-01-31T00:00:00.000Z',
    reports: [{ files: ['a.txt'] }],
  });
});
