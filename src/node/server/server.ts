import { X509Certificate, createPrivateKey } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, type Server, type ServerResponse, createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { type AddressInfo, type Socket, isIPv6 } from 'node:net';
import { fileURLToPath } from 'node:url';
import { SealcheckError, messageOf } from '../../engine/errors.ts';
import type { Rules } from './check-worker.ts';
import { refuseForeignHost } from './hosts.ts';
import { Problem } from './problem.ts';
import { refuseConnection, respond, respondWithProblem } from './respond.ts';
import { loadStaticFiles } from './static-files.ts';
import { type Limits, VERIFY_PATH, VerifyRoute } from './verify-route.ts';

export interface ServerOptions {
  port: number;
  /** The address to listen on. */
  host?: string;
  /** Names to answer to, beside addresses, `localhost`, `host` and those in the certificate. */
  allowedHosts?: readonly string[];
  /** Both in PEM. */
  tls?: Tls | undefined;
  rules?: Rules;
  limits?: Limits;
}

interface Tls {
  cert: Buffer;
  key: Buffer;
}

export interface RunningServer {
  url: string;
  /** Stops the checks that are under way, and removes their uploads. */
  close(): Promise<void>;
}

export const LOOPBACK = '127.0.0.1';
export const DEFAULT_LIMITS: Limits = { bodyBytes: 512e6, seconds: 120 };

const BUILT_APP = fileURLToPath(new URL('../../../app', import.meta.url));
/** The route keeps the time of a whole request, and `refuseForeignHost` answers one that has no Host. */
const HTTP_OPTIONS = {
  headersTimeout: 20_000,
  connectionsCheckingInterval: 5000,
  requestTimeout: 0,
  requireHostHeader: false,
};

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { port, host = LOOPBACK, allowedHosts = [], tls, rules = { trust: [] }, limits = DEFAULT_LIMITS } = options;
  const files = await loadStaticFiles(BUILT_APP);
  const server = tls ? secureServer(tls) : createServer(HTTP_OPTIONS);
  const names = [host, ...allowedHosts].map((name) => name.toLowerCase());
  const own = { names, certificate: tls && new X509Certificate(tls.cert) };
  const route = new VerifyRoute(rules, limits);

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    refuseForeignHost(request.headers, own);
    const [, path = '', query] = /^([^?]*)(.*)$/s.exec(request.url ?? '') ?? [];
    if (path === VERIFY_PATH) {
      const json = await route.answer(request, response, new URLSearchParams(query));
      respond(response, 200, { 'Content-Type': 'application/json' }, json);
      return;
    }
    const file = files.get(path);
    if (!file)
      throw new Problem('not-found', `Nothing is at this address. The app is at /, and the API at ${VERIFY_PATH}.`);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      throw new Problem('wrong-method', `To verify evidence, send it to ${VERIFY_PATH}.`, { Allow: 'GET, HEAD' });
    }
    respond(response, 200, file.headers, file.body);
  }

  const listener = (request: IncomingMessage, response: ServerResponse): void => {
    handle(request, response).catch((error: unknown) => respondWithProblem(response, error));
  };
  // With a listener for `checkContinue`, a client that asks first is refused before it uploads anything.
  server.on('request', listener).on('checkContinue', listener).on('clientError', refuseConnection);
  // `closeAllConnections` would miss those that have not finished their TLS handshake.
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));

  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    const message = `Port ${port} of ${host} cannot be used (${messageOf(error)}). Choose another with --port or --host.`;
    throw new SealcheckError('usage', message);
  });
  return {
    url: `${tls ? 'https' : 'http'}://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}/`,
    async close() {
      const closed = once(server.close(), 'close');
      for (const socket of sockets) socket.destroy();
      await Promise.all([closed, route.close()]);
    },
  };
}

function secureServer(tls: Tls): Server {
  try {
    if (!new X509Certificate(tls.cert).checkPrivateKey(createPrivateKey({ key: tls.key, passphrase: '' }))) {
      throw new Error('the key is not the certificate’s');
    }
    return createSecureServer({ ...HTTP_OPTIONS, ...tls });
  } catch (error) {
    const need = 'HTTPS needs a certificate and its unencrypted private key, both in PEM';
    throw new SealcheckError('usage', `${need} (${messageOf(error)}).`);
  }
}
