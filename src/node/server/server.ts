import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { SealcheckError, messageOf } from '../../engine/errors.ts';
import { SECURITY_HEADERS } from './headers.ts';
import { loadStaticFiles } from './static-files.ts';

export interface RunningServer {
  url: string;
  close(): Promise<void>;
}

const BUILT_APP = fileURLToPath(new URL('../../../app', import.meta.url));

export async function startServer({ port }: { port: number }): Promise<RunningServer> {
  const files = await loadStaticFiles(BUILT_APP);
  const server = createServer(({ method, url = '/' }, response) => {
    const file = files.get(url.replace(/\?.*/, ''));
    if (!file) response.writeHead(404, SECURITY_HEADERS).end();
    else if (method !== 'GET' && method !== 'HEAD')
      response.writeHead(405, { ...SECURITY_HEADERS, Allow: 'GET, HEAD' }).end();
    else
      response
        .writeHead(200, { ...SECURITY_HEADERS, ...file.headers, 'Content-Length': file.body.length })
        .end(file.body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    throw new SealcheckError('usage', `Port ${port} cannot be used (${messageOf(error)}). Choose another with --port.`);
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.closeAllConnections();
      await once(server.close(), 'close');
    },
  };
}
