import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { SECURITY_HEADERS, headersFile } from '../../src/node/server/headers.ts';
import { need, openssl } from '../issuing/support.ts';
import { sealcheck } from '../support/command.ts';
import { folderWith } from '../support/folders.ts';
import { expectProblem, post, send, serve } from './support.ts';

test('the app is served on loopback, with the security headers on every answer', async () => {
  const { url, api } = await serve();
  expect(new URL(url).hostname).toBe('127.0.0.1');
  const page = await fetch(`${url}?from=link`);
  expect([page.status, page.headers.get('content-type')]).toEqual([200, 'text/html; charset=utf-8']);
  const unparsed = await fetch(url, { headers: { Cookie: 'a'.repeat(20_000) } });
  for (const { headers } of [page, await fetch(`${url}absent`), await post(api, 'a'), unparsed]) {
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) expect(headers.get(name)).toBe(value);
  }
  await expectProblem(post(url, 'a'), 405, 'wrong-method');
});

test('the page on hosting shows the headers as they are', () => {
  expect(readFileSync(new URL('../../docs/reference/hosting.md', import.meta.url), 'utf8')).toContain(headersFile());
});

test('nothing outside the built app is served', async () => {
  const { url } = await serve([], { 'notes.txt': 'private' });
  const paths = [
    '/notes.txt',
    '/../lib/node/index.js',
    '/%2e%2e/lib/node/index.js',
    '/..%2f..%2fpackage.json',
    '/..\\lib',
    '/%00',
    '/%',
    '/assets/',
  ];
  for (const path of paths) await expectProblem(send(url, { path }), 404, 'not-found');
});

test('the server answers only to its own names', async () => {
  const { url, api } = await serve(['--allow-host', 'Verify.example', '--allow-host', 'lab.example.']);
  for (const host of ['localhost:1', 'LOCALHOST.', '[::1]:1', '192.0.2.1', 'verify.example', 'lab.example']) {
    expect((await send(url, { headers: { host } })).status, host).toBe(200);
  }
  for (const host of ['other.example', 'localhost.other.example', '127.0.0.1.other.example:1']) {
    await expectProblem(send(url, { headers: { host } }), 403, 'foreign-host');
    await expectProblem(send(api, { method: 'POST', headers: { host } }), 403, 'foreign-host');
  }
  await expectProblem(send(url, { setHost: false }), 400, 'bad-request');
});

test('only the server’s own pages may post to it', async () => {
  const { url, api } = await serve();
  expect((await post(api, 'a', { headers: { origin: new URL(url).origin } })).status).toBe(200);
  for (const origin of ['https://other.example', 'http://127.0.0.1:1', 'null']) {
    await expectProblem(post(api, 'a', { headers: { origin } }), 403, 'foreign-origin');
  }
});

test('--cert and --key give HTTPS, under the certificate’s names', async (context) => {
  need('openssl', context);
  const folder = folderWith();
  for (const name of ['tls', 'other']) {
    openssl(
      folder,
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -out ${name}.crt -subj /CN=test -addext subjectAltName=IP:127.0.0.1,DNS:lab.example`,
    );
  }
  const [cert, key] = [join(folder, 'tls.crt'), join(folder, 'tls.key')];
  const { url } = await serve(['--host', '127.0.0.1', '--cert', cert, '--key', key]);
  expect(url).toMatch(/^https:/);
  const silent = connect(Number(new URL(url).port), '127.0.0.1').resume();
  const dropped = once(silent, 'close');
  const ca = readFileSync(cert);
  expect((await send(url, { ca })).status).toBe(200);
  expect((await send(url, { ca, headers: { host: 'lab.example' } })).status).toBe(200);
  await expectProblem(
    send(url, { ca, servername: 'lab.example', headers: { host: 'other.example' } }),
    403,
    'foreign-host',
  );
  expect(
    sealcheck(['serve', '--port', '0', '--cert', cert, '--key', join(folder, 'other.key')], { timeout: 60_000 }).status,
  ).toBe(2);
  // A connection that never starts its handshake is not kept for good.
  await dropped;
});

test.for([
  [['--trust', 'notes.txt'], 'notes.txt'],
  [['--policy', 'notes.txt'], 'notes.txt'],
  [['--cert', 'notes.txt'], '--key'],
  [['--cert', 'notes.txt', '--key', 'notes.txt'], 'PEM'],
  [['--timeout', '0'], '--timeout'],
  [['--max-body', '1GB'], '--max-body'],
  [['--allow-host', 'https://lab.example'], '--allow-host'],
] as [string[], string][])('the server does not start with %j', ([args, named]) => {
  const cwd = folderWith({ 'notes.txt': 'just some words!' });
  const { status, stderr } = sealcheck(['serve', '--port', '0', ...args], { cwd, timeout: 60_000 });
  expect([status, stderr]).toEqual([2, expect.stringContaining(named)]);
});

test('a port that is taken is a clear error', async () => {
  const { port } = new URL((await serve()).url);
  const { status, stderr } = sealcheck(['serve', '--port', port], { timeout: 60_000 });
  expect([status, stderr]).toEqual([2, expect.stringContaining('--port')]);
});
