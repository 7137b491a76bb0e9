import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished } from 'vitest';
import { COMMAND } from '../support/command.ts';
import { folderWith } from '../support/folders.ts';
import type { Files } from '../support/seals.ts';

/** `sealcheck serve` on a free port, in a folder with these files, until the test ends. */
export async function serve(args: string[] = [], files: Files = {}, command = COMMAND) {
  const temporary = folderWith();
  const child = spawn(process.execPath, [command, 'serve', '--port', '0', ...args], {
    cwd: folderWith(files),
    env: { ...process.env, TMPDIR: temporary },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exit = once(child, 'exit');
  onTestFinished(async () => {
    child.kill();
    await exit;
  });
  for await (const line of createInterface(child.stdout)) {
    const url = /https?:\S+/.exec(line)![0];
    const uploads = () => readdirSync(temporary);
    return { url, api: `${url}api/seal/verify`, child, exit, uploads };
  }
  throw new Error('The server did not start');
}

export function form(files: Files) {
  const body = new FormData();
  for (const [path, data] of Object.entries(files)) body.append('file', new Blob([Buffer.from(data)]), path);
  return body;
}

export async function post(url: string, body: RequestInit['body'], init: RequestInit = {}) {
  return fetch(url, { method: 'POST', body, ...init });
}

/** For what `fetch` will not send: a Host header, a path as it is, a body that stops. */
export function rawRequest(url: string, options: https.RequestOptions = {}) {
  const request = (url.startsWith('https') ? https : http).request(url, { agent: false, ...options });
  const response = (once(request, 'response') as Promise<[IncomingMessage]>).then(
    async ([message]) =>
      new Response(await text(message), {
        status: message.statusCode,
        headers: message.headers as Record<string, string>,
      }),
  );
  request.on('error', () => undefined);
  return { request, response };
}

export function send(url: string, options: https.RequestOptions = {}) {
  const { request, response } = rawRequest(url, options);
  request.end();
  return response;
}

export async function expectProblem(pending: Response | Promise<Response>, status: number, code: string) {
  const response = await pending;
  expect([response.status, response.headers.get('content-type')]).toEqual([status, 'application/problem+json']);
  expect(await response.json()).toEqual({
    type: 'about:blank',
    title: expect.any(String),
    status,
    detail: expect.any(String),
    code,
  });
}
