import { X509Certificate, createPrivateKey } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, type Server, type ServerResponse, createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { type AddressInfo, type Socket, isIPv6 } from 'node:net';
import { utf8 } from '../../engine/encoding/bytes.ts';
import { toSafeJson } from '../../engine/encoding/inert.ts';
import { SealcheckError, messageOf } from '../../engine/errors.ts';
import { VERSION } from '../../engine/version.ts';
import { builtFile } from '../built-files.ts';
import type { Rules } from './check-worker.ts';
import { type OwnNames, ownNames, refuseForeignHost } from './hosts.ts';
import { HEALTH_PATH, OPENAPI_PATH, describeApi } from './openapi.ts';
import { Problem } from './problem.ts';
import { refuseConnection, respond, respondWithProblem } from './respond.ts';
import { type StaticFile, loadStaticFiles } from './static-files.ts';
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

const BUILT_APP = builtFile('app');
const HEADERS_MS = 20_000;
/** Node's request timeout and Host check are off, because `VerifyRoute` and `refuseForeignHost` do those jobs. */
const HTTP_OPTIONS = {
  headersTimeout: HEADERS_MS,
  connectionsCheckingInterval: 5000,
  requestTimeout: 0,
  requireHostHeader: false,
};

/** Everything that the server answers with. */
interface Site {
  own: OwnNames;
  files: ReadonlyMap<string, StaticFile>;
  route: VerifyRoute;
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { port, host = LOOPBACK, allowedHosts = [], tls, rules = { trust: [] }, limits = DEFAULT_LIMITS } = options;
  const files = await loadStaticFiles(BUILT_APP);
  files.set(HEALTH_PATH, jsonFile({ status: 'ok', version: VERSION })).set(OPENAPI_PATH, jsonFile(describeApi()));
  const server = tls ? secureServer(tls) : createServer(HTTP_OPTIONS);
  const own = ownNames([host, ...allowedHosts], tls && new X509Certificate(tls.cert));
  const route = new VerifyRoute(rules, limits);
  answerRequests(server, { own, files, route });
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

function jsonFile(value: object): StaticFile {
  return { headers: { 'Content-Type': 'application/json' }, body: utf8(toSafeJson(value)) };
}

function answerRequests(server: Server, site: Site): void {
  const listener = (request: IncomingMessage, response: ServerResponse): void => {
    answer(site, request, response).catch((error: unknown) => respondWithProblem(response, error));
  };
  server.on('request', listener);
  // With this listener, a client that sends `Expect: 100-continue` can be refused before it uploads anything.
  server.on('checkContinue', listener);
  server.on('checkExpectation', (_request, response) => {
    respondWithProblem(response, new Problem('bad-expectation', 'The Expect header can only be “100-continue”.'));
  });
  server.on('clientError', refuseConnection);
}

async function answer({ own, files, route }: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  refuseForeignHost(request.headers, own);
  const { url = '', method } = request;
  const [path = ''] = url.split('?', 1);
  if (path === VERIFY_PATH) {
    const json = await route.answer(request, response, new URLSearchParams(url.slice(path.length)));
    respond(response, 200, { 'Content-Type': 'application/json' }, json);
    return;
  }
  const file = files.get(path);
  if (!file) {
    throw new Problem('not-found', `Nothing is at this address. The app is at /, and the API at ${VERIFY_PATH}.`);
  }
  if (method !== 'GET' && method !== 'HEAD') {
    throw new Problem('wrong-method', `To verify evidence, send it to ${VERIFY_PATH}.`, { Allow: 'GET, HEAD' });
  }
  respond(response, 200, file.headers, file.body);
}

function secureServer(tls: Tls): Server {
  try {
    if (!new X509Certificate(tls.cert).checkPrivateKey(createPrivateKey({ key: tls.key, passphrase: '' }))) {
      throw new Error('the key is not the certificate’s');
    }
    const server = createSecureServer({ ...HTTP_OPTIONS, handshakeTimeout: HEADERS_MS, ...tls });
    // Without a handshake no answer can be sent, and waiting to send one would keep the connection for good.
    return server.on('tlsClientError', (_error, socket) => socket.destroy());
  } catch (error) {
    const need = 'HTTPS needs a certificate and its unencrypted private key, both in PEM';
    throw new SealcheckError('usage', `${need} (${messageOf(error)}).`);
  }
}
