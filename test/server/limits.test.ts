import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { need } from '../issuing/support.ts';
import { zip } from '../support/archives.ts';
import { livingProcesses } from '../support/processes.ts';
import { expectProblem, post, rawRequest, serve } from './support.ts';

const PATIENT = { timeout: 60_000 };
const copies = (data: string | Buffer) =>
  zip(Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`${index}`, data])));
/** Small to send, and many minutes' work to draw. An SVG with only a few shapes would not be drawn at all. */
const ENDLESS = copies(
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9">${'<circle r="5"/>'.repeat(50)}</svg>`,
);

function stalledUpload(api: string) {
  const upload = rawRequest(api, { method: 'POST', headers: { 'Content-Length': 100 } });
  upload.request.write('the start');
  return upload;
}

const childrenOf = (server: { pid?: number }) => livingProcesses().filter(({ parent }) => parent === server.pid);

test('a body past the limit is refused, whether or not its size is declared', async () => {
  const { api, uploads } = await serve(['--max-body', '1']);
  expect((await post(api, Buffer.alloc(1e6))).status).toBe(200);
  await expectProblem(post(api, Buffer.alloc(1e6 + 1)), 413, 'too-large');
  await expectProblem(post(api, new Blob([Buffer.alloc(8e6)]).stream(), { duplex: 'half' }), 413, 'too-large');
  expect(uploads()).toEqual([]);
});

test('a client that asks first is told whether to send', async () => {
  const { api } = await serve(['--max-body', '1']);
  const ask = (size: number) =>
    rawRequest(api, { method: 'POST', headers: { Expect: '100-continue', 'Content-Length': size } });
  await expectProblem(ask(2e6).response, 413, 'too-large');
  const { request, response } = ask(1);
  await once(request, 'continue');
  request.end('a');
  expect((await response).status).toBe(200);
});

test('the time limit ends a stalled upload and a long check', async () => {
  const { api, url, uploads } = await serve(['--timeout', '3']);
  const picture = await sharp({ create: { width: 3000, height: 3000, channels: 3, background: '#fff' } })
    .png({ palette: true })
    .toBuffer();
  await Promise.all([
    expectProblem(stalledUpload(api).response, 408, 'slow-upload'),
    // More than run at once, so that some end while they wait. Pictures end inside native code.
    ...[copies(picture), ENDLESS, copies(picture), ENDLESS, ENDLESS].map((body) =>
      expectProblem(post(api, body), 503, 'time-limit'),
    ),
  ]);
  expect(uploads()).toEqual([]);
  expect((await fetch(url)).status).toBe(200);
});

test('the server answers during a long check, and stops the check when its client leaves', async () => {
  const { api, url, uploads } = await serve();
  // More rounds than there are processes: a check that was not stopped would use them all up.
  for (let round = 0; round < 5; round++) {
    const leave = new AbortController();
    const long = post(api, ENDLESS, { signal: leave.signal }).catch((error) => error.name);
    await expect.poll(uploads, PATIENT).toHaveLength(1);
    expect((await fetch(url)).status).toBe(200);
    expect((await post(api, 'small')).status).toBe(200);
    leave.abort();
    expect(await long).toBe('AbortError');
    await expect.poll(uploads, PATIENT).toEqual([]);
  }
});

test('the 33rd request at once is told to come back', async () => {
  const { api, uploads } = await serve();
  const stalled = Array.from({ length: 32 }, () => stalledUpload(api));
  await expect.poll(uploads, PATIENT).toHaveLength(32);
  await expectProblem(post(api, 'a'), 503, 'busy');
  for (const { request } of stalled) request.destroy();
  await Promise.allSettled(stalled.map(({ response }) => response));
  await expect.poll(uploads, PATIENT).toEqual([]);
  expect((await post(api, 'a')).status).toBe(200);
});

test('stopping the server removes the uploads under way', async () => {
  const { api, uploads, child, exit } = await serve();
  const requests = Promise.allSettled([post(api, ENDLESS), stalledUpload(api).response]);
  await expect.poll(uploads, PATIENT).toHaveLength(2);
  child.kill('SIGTERM');
  expect(await exit).toEqual([null, 'SIGTERM']);
  expect(uploads()).toEqual([]);
  await requests;
});

test.each([
  ['SIGABRT', 422, 'limit'],
  ['SIGKILL', 500, 'internal'],
])('a check that ends with %s takes no other request with it', async (signal, status, code) => {
  const { api, uploads, child } = await serve();
  const response = post(api, ENDLESS);
  await expect.poll(() => childrenOf(child), PATIENT).toHaveLength(1);
  process.kill(childrenOf(child)[0].id, signal);
  await expectProblem(response, status, code);
  expect(uploads()).toEqual([]);
  expect((await post(api, 'a')).status).toBe(200);
});

test.each(['starting', 'under way'])('a check that is %s ends if the server is killed', async (stage) => {
  const { api, child } = await serve();
  const request = post(api, ENDLESS).catch(() => undefined);
  await expect.poll(() => childrenOf(child), { ...PATIENT, interval: 5 }).toHaveLength(1);
  // Once a second check has been answered, the first has had time to begin.
  if (stage === 'under way') await post(api, 'a');
  const checks = childrenOf(child).map(({ id }) => id);
  child.kill('SIGKILL');
  await expect.poll(() => livingProcesses().filter(({ id }) => checks.includes(id)), PATIENT).toEqual([]);
  await request;
});

test('Python’s urllib, which sends all of its body before it reads, gets its 413', async (context) => {
  need('python3', context);
  const { api } = await serve(['--max-body', '1']);
  const script = `
import sys, urllib.error, urllib.request
try: urllib.request.urlopen(sys.argv[1], bytes(60_000_000))
except urllib.error.HTTPError as error: print(error.code)`;
  const { stdout } = await promisify(execFile)('python3', ['-c', script, api], {
    env: { ...process.env, no_proxy: '*' },
  });
  expect(stdout.trim()).toBe('413');
});
