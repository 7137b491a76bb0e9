import type { ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { inert } from '../../engine/encoding/inert.ts';
import { messageOf } from '../../engine/errors.ts';
import { SECURITY_HEADERS } from './headers.ts';
import { PROBLEM_TYPE, Problem } from './problem.ts';

/**
 * How long to wait for a client that is still sending. Closing at once would reset the connection before the client has
 * read the answer.
 */
const LINGER_MS = 30_000;

export function respond(
  response: ServerResponse,
  status: number,
  headers: Record<string, string>,
  body: Uint8Array | string,
): void {
  response
    .writeHead(status, {
      ...SECURITY_HEADERS,
      'Cache-Control': 'no-store',
      ...headers,
      'Content-Length': Buffer.byteLength(body),
    })
    .write(body);
  const { req: request } = response;
  if (request.resume().complete) return void response.end();
  // End the response only after the request has ended. If the client asked to close the connection, as Python's urllib
  // does, Node closes it as soon as the response ends.
  const { socket } = request;
  const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref();
  request.once('end', () => response.end()).once('close', () => clearTimeout(timer));
}

/**
 * Sends an error response. An unexpected error's message goes only to the log, as it may name paths on this machine.
 */
export function respondWithProblem(response: ServerResponse, error: unknown): void {
  if (!(error instanceof Problem)) process.stderr.write(`sealcheck: ${inert(messageOf(error))}\n`);
  const problem =
    error instanceof Problem
      ? error
      : new Problem('internal', 'The check could not be finished. The server’s log says why.');
  respond(response, problem.status, { ...problem.headers, 'Content-Type': PROBLEM_TYPE }, problem.document);
}

/** Answers a request that Node's HTTP parser rejected, for which there is no response object. */
export function refuseConnection({ code }: NodeJS.ErrnoException, socket: Duplex): void {
  const { status, title, document } = connectionProblem(code);
  const head = [
    `HTTP/1.1 ${status} ${title}`,
    ...Object.entries(SECURITY_HEADERS).map(([name, value]) => `${name}: ${value}`),
    `Content-Type: ${PROBLEM_TYPE}`,
    `Content-Length: ${Buffer.byteLength(document)}`,
    'Connection: close',
  ];
  if (socket.writable) socket.end(`${head.join('\r\n')}\r\n\r\n${document}`, () => socket.destroy());
  else socket.destroy();
}

function connectionProblem(code: string | undefined): Problem {
  switch (code) {
    case 'HPE_HEADER_OVERFLOW':
      return new Problem('large-headers', 'The request’s headers are too large.');
    case 'ERR_HTTP_REQUEST_TIMEOUT':
      return new Problem('slow-upload', 'The request’s headers did not arrive in time.');
    default:
      return new Problem('bad-request', 'The request is not well-formed HTTP.');
  }
}
