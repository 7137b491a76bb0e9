// A plain static host, with the app under a path. A test can change what it serves, or have it fail.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { SECURITY_HEADERS } from '../../dist/lib/node/server/headers.js';
import { loadStaticFiles } from '../../dist/lib/node/server/static-files.js';

const BASE = '/tools/sealcheck';

/** Gives what to serve in place of a file, or undefined for a 404. */
type Rewrite = (path: string, body: Buffer) => Buffer | string | undefined;

export type Host = Awaited<ReturnType<typeof startHost>>;

export async function startHost() {
  const files = await loadStaticFiles('dist/app');
  let rewrite: Rewrite = (_, body) => body;
  const server = createServer(({ url = '' }, response) => {
    const path = url.slice(BASE.length).replace(/\?.*/, '');
    const file = url.startsWith(BASE) ? files.get(path) : undefined;
    const body = file && rewrite(path, Buffer.from(file.body));
    // With nothing in the browser's own cache, only the service worker can answer offline.
    const headers = { ...SECURITY_HEADERS, ...file?.headers, 'Cache-Control': 'no-store' };
    response.writeHead(body === undefined ? 404 : 200, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${BASE}/`,
    close: async () => server.close().closeAllConnections(),
    serve(next: Rewrite = (_, body) => body) {
      rewrite = next;
    },
    /** Runs a script before the app's own code, in the page and in the worker. */
    prepend(script: string) {
      rewrite = (path, body) => (/\/(index|worker)-.*\.js$/.test(path) ? `${script};\n${body}` : body);
    },
  };
}
