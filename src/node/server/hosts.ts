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

/** Normalises the names in the same way as a request's Host header, so that they can be compared. */
export function ownNames(names: readonly string[], certificate: X509Certificate | undefined): OwnNames {
  return { names: names.map((name) => name.toLowerCase().replace(/\.$/, '')), certificate };
}

/**
 * Guards against DNS rebinding, where a site points its own name at this server. Accepts only an IP address,
 * `localhost`, a configured name or a name in the certificate.
 */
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

/** Refuses a request from another site's page. Browsers send an Origin with every POST; other clients send none. */
export function refuseForeignOrigin({ origin, host }: IncomingHttpHeaders): void {
  if (origin === undefined || origin.toLowerCase().replace(/^https?:\/\//, '') === host?.toLowerCase()) return;
  throw new Problem('foreign-origin', `A page from ${quote(origin)} may not use this server.`);
}
