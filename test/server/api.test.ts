import { expect, test } from 'vitest';
import { verify } from '../../src/node/index.ts';
import { zip } from '../support/archives.ts';
import { newKey, sealRun, toInputs, toPng } from '../support/seals.ts';
import { expectProblem, form, post, send, serve } from './support.ts';

const key = newKey();
const trusting = (args: string[] = [], files = {}) =>
  serve(['--trust', 'lab.pem', ...args], { 'lab.pem': key.pem, ...files });
const verdictOf = async (response: Promise<Response>) => (await (await response).json()).verdict;

test('multipart files give the library’s result, and leave nothing on disk', async () => {
  const { api, uploads } = await trusting();
  const { files } = await sealRun(key, { outputs: { 'é "1".txt': 'a\r\n', 'deep/empty': '' } });
  const response = await post(`${api}?at=2026-06-01T02:00:00+02:00`, form(files));
  expect([response.status, response.headers.get('content-type')]).toEqual([200, 'application/json']);
  const result = await response.json();
  expect(result.verdict).toBe('VERIFIED');
  expect(result).toEqual(await verify(toInputs(files), { trust: key.trust, at: new Date('2026-06-01') }));
  expect(uploads()).toEqual([]);
});

test('a name is read with its %22 as it stands where only that fits', async () => {
  const { api } = await trusting();
  const { files } = await sealRun(key, { outputs: { 'a%22b.txt': 'a', '"c".txt': 'c' } });
  expect(await verdictOf(post(api, form(files)))).toBe('VERIFIED');
  expect(await verdictOf(post(api, form({ ...files, 'results/a%22b.txt': '!' })))).toBe('INVALID');
  expect(await verdictOf(post(api, form({ ...files, 'results/d%22.txt': '!' })))).toBe('INVALID');
});

test('strict denies a seal without its content', async () => {
  const { api } = await trusting();
  const { files, svg } = await sealRun(key);
  for (const query of ['strict', 'strict=true']) expect(await verdictOf(post(`${api}?${query}`, svg))).toBe('DENIED');
  expect(await verdictOf(post(`${api}?strict=false`, svg))).toBe('VERIFIED');
  expect(await verdictOf(post(`${api}?strict`, zip(files)))).toBe('VERIFIED');
  expect((await post(`${api}?strict=yes`, svg)).status).toBe(400);
});

test('a raw body is known by its content, and every verdict is a 200', async () => {
  const { api } = await trusting();
  const { files, svg } = await sealRun(key);
  const stranger = newKey();
  const headers = { 'Content-Type': 'application/x-www-form-urlencoded' };
  for (const body of [zip(files), svg, await toPng(svg)])
    expect(await verdictOf(post(api, body, { headers }))).toBe('VERIFIED');
  const changed = await post(`${api}?name=run.zip`, zip({ ...files, 'results/summary.json': '{}' }));
  expect(changed.status).toBe(200);
  expect(await changed.json()).toMatchObject({
    verdict: 'INVALID',
    reports: [{ files: expect.arrayContaining(['run.zip/seal/seal.json']) }],
  });
  expect(await verdictOf(post(api, 'no evidence'))).toBe('UNVERIFIED');
  // A key that comes with the request gives no trust.
  expect(await verdictOf(post(api, form({ ...(await sealRun(stranger)).files, 'lab.pem': stranger.pem })))).toBe(
    'UNVERIFIED',
  );
});

test('the server’s policy applies', async () => {
  const { api } = await trusting(['--policy', 'policy.json'], {
    'policy.json': '{"schema":"sealcheck-policy/1","requireContent":true}',
  });
  const { files, svg } = await sealRun(key);
  expect(await verdictOf(post(api, svg))).toBe('DENIED');
  expect(await verdictOf(post(api, zip(files)))).toBe('VERIFIED');
});

test('requests at the same time each get their own answer', async () => {
  const { api } = await trusting();
  const ids = Array.from({ length: 10 }, (_, index) => `run-${index}`);
  const answers = await Promise.all(
    ids.map(async (runId) => (await post(api, (await sealRun(key, { runId })).svg)).json()),
  );
  expect(answers.map(({ reports }) => reports[0].claims.run_id)).toEqual(ids);
});

test('a wrong request gets a problem document', async () => {
  const { api, uploads } = await serve();
  const wrongMethod = await fetch(api);
  expect(wrongMethod.headers.get('allow')).toBe('POST');
  await expectProblem(wrongMethod, 405, 'wrong-method');
  await expectProblem(post(api, ''), 400, 'bad-request');
  await expectProblem(post(api, form({})), 400, 'bad-request');
  for (const query of ['at=soon', 'aad=f', 'name=', 'trust=lab.pem', 'at=2026-01-01&at=2027-01-01']) {
    await expectProblem(post(`${api}?${query}`, 'a'), 400, 'bad-request');
  }
  for (const type of ['multipart/form-data', 'multipart/form-data; boundary=b', 'multipart/mixed; boundary=b']) {
    await expectProblem(post(api, '--b\r\n', { headers: { 'Content-Type': type } }), 400, 'bad-request');
  }
  await expectProblem(post(api, 'a', { headers: { 'Content-Encoding': 'br' } }), 415, 'encoded-body');
  await expectProblem(post(api, 'a', { headers: { Cookie: 'a'.repeat(20_000) } }), 431, 'large-headers');
  await expectProblem(send(api, { method: 'POST', headers: { Expect: 'more' } }), 417, 'bad-expectation');
  const nested = Array.from({ length: 7 }).reduce<Buffer>((inner) => zip({ 'a.zip': inner }), Buffer.from('a'));
  await expectProblem(post(api, nested), 422, 'limit');
  expect(uploads()).toEqual([]);
});
