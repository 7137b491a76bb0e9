// Keeps other sites' pages, open in a browser that can reach this server, from using it.
import type { X509Certificate } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { quote } from '../../engine/encoding/wording.ts';
import { Problem } from './problem.ts';

export interface OwnNames {
  names: readonly string[];
  certificate: X509Certificate | undefined;
}

/** An IPv6 address in brackets, or a name or IPv4 address without its final dot; then perhaps a port. */
const HOST = /^(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+?)\.?)(?::\d+)?$/;

/** Spells the names as a request's is spelled before they are compared. */
export function ownNames(names: readonly string[], certificate: X509Certificate | undefined): OwnNames {
  return { names: names.map((name) => name.toLowerCase().replace(/\.$/, '')), certificate };
}

/** In DNS rebinding a site points its own name at this server. An address, or a name that we were given, is safe. */
export function refuseForeignHost({ host = '' }: IncomingHttpHeaders, own: OwnNames): void {
  const [, address, name = address] = HOST.exec(host.toLowerCase()) ?? [];
  if (name === undefined) throw new Problem('bad-request', 'The request has no valid Host header.');
  if (isIP(name) || name === 'localhost' || own.names.includes(name)) return;
  if (own.certificate?.checkHost(name, { subject: 'never' })) return;
  throw new Problem(
    'foreign-host',
    `This server does not answer to ${quote(name)}. Start it with --allow-host to add a name.`,
  );
}

/** A browser names the page that sends a POST. Other clients send no Origin. */
export function refuseForeignOrigin({ origin, host }: IncomingHttpHeaders): void {
  if (origin === undefined || origin.toLowerCase().replace(/^https?:\/\//, '') === host?.toLowerCase()) return;
  throw new Problem('foreign-origin', `A page from ${quote(origin)} may not use this server.`);
}
