// Holds the server's description of itself against what it really does.
import type { Schema } from '@cfworker/json-schema';
import { expect, it } from 'vitest';
import { faultsUnder } from '../support/schema.ts';
import { newKey, sealRun } from '../support/seals.ts';
import { form, post, serve } from './support.ts';

const key = newKey();
const { svg, files } = await sealRun(key);

async function described() {
  const { url, api } = await serve(['--trust', 'lab.pem', '--max-body', '1'], { 'lab.pem': key.pem });
  const { paths, components, openapi } = await (await fetch(`${url}openapi.json`)).json();
  expect(openapi).toBe('3.1.0');
  async function expectDescribed(path: string, method: string, status: number, pending: Promise<Response>) {
    const response = await pending;
    const { schema } = paths[path][method].responses[response.status].content[response.headers.get('content-type')!];
    expect([response.status, faultsUnder({ ...schema, components } as Schema, await response.json())]).toEqual([
      status,
      [],
    ]);
  }
  return { url, api, paths, expectDescribed };
}

it('answers on each path as it says', async () => {
  const { url, api, paths, expectDescribed } = await described();
  expect(Object.keys(paths)).toEqual(['/api/seal/verify', '/health', '/openapi.json']);
  for (const path of ['/health', '/openapi.json']) await expectDescribed(path, 'get', 200, fetch(new URL(path, url)));
  const verifies = (status: number, pending: Promise<Response>) =>
    expectDescribed('/api/seal/verify', 'post', status, pending);
  await verifies(200, post(api, svg, { headers: { 'Content-Type': 'application/octet-stream' } }));
  await verifies(200, post(api, form(files)));
  await verifies(400, post(api, ''));
  await verifies(403, post(api, svg, { headers: { Origin: 'http://other.example' } }));
  await verifies(405, fetch(api));
  await verifies(413, post(api, Buffer.alloc(1_100_000)));
  await verifies(415, post(api, svg, { headers: { 'Content-Encoding': 'gzip' } }));
});

it('describes the parameters that the route takes, and no others', async () => {
  const { api, paths } = await described();
  const names = paths['/api/seal/verify'].post.parameters.map(({ name }: { name: string }) => name);
  const values = { name: 'a.svg', strict: 'true', at: '2026-06-01', aad: '00' };
  expect(names).toEqual(Object.keys(values));
  expect(await (await post(`${api}?${new URLSearchParams(values)}`, svg)).json()).toMatchObject({ verdict: 'DENIED' });
  const { detail } = await (await post(`${api}?other=1`, svg)).json();
  expect(/Give (.*) once/.exec(detail)![1].split(/, | and /)).toEqual(names);
});
