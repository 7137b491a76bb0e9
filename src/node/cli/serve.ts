import { networkInterfaces } from 'node:os';
import { inert } from '../../engine/encoding/inert.ts';
import { quoteAll } from '../../engine/encoding/wording.ts';
import { SealcheckError, readPolicy } from '../../engine/index.ts';
import type { Rules } from '../server/check-worker.ts';
import { DEFAULT_LIMITS, LOOPBACK, type ServerOptions, startServer } from '../server/server.ts';
import { VERIFY_PATH } from '../server/verify-route.ts';
import { readWhole } from '../sources.ts';
import { readTrustPaths } from '../verify-paths.ts';
import { parseOptions } from './command.ts';
import { printLines } from './lines.ts';
import { deferSignals } from './signals.ts';

const DEFAULT_PORT = 8350;
const MEGABYTE = 1e6;

export const help = `Usage: sealcheck serve [--port N] [--trust FILE]... [--policy FILE] [OPTIONS]

Serves the app, which checks files in the browser, and POST ${VERIFY_PATH}, which checks them here.

  --port N            Default: ${DEFAULT_PORT}. With 0, any free port
  --host ADDRESS      Default: ${LOOPBACK}, which only this computer can reach. 0.0.0.0 is every network
  --allow-host NAME   Also answer to this host name. May be repeated
  --cert FILE         A certificate in PEM, for HTTPS, which a phone's camera needs
  --key FILE          That certificate's private key

For the API alone. The app keeps its own keys and policy in the browser:
  --trust FILE        A public key, or a trust store exported from the app. May be repeated
  --policy FILE       Your rules, as for "sealcheck verify"
  --max-body MB       The largest request. Default: ${DEFAULT_LIMITS.bodyBytes / MEGABYTE}
  --timeout SECONDS   The longest upload and check. Default: ${DEFAULT_LIMITS.seconds}
`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseOptions(args, {
    port: { type: 'string', default: String(DEFAULT_PORT) },
    host: { type: 'string', default: LOOPBACK },
    'allow-host': { type: 'string', multiple: true, default: [] },
    cert: { type: 'string' },
    key: { type: 'string' },
    trust: { type: 'string', multiple: true, default: [] },
    policy: { type: 'string' },
    'max-body': { type: 'string', default: String(DEFAULT_LIMITS.bodyBytes / MEGABYTE) },
    timeout: { type: 'string', default: String(DEFAULT_LIMITS.seconds) },
  });
  if (positionals.length > 0) throw new SealcheckError('usage', `serve takes no "${positionals.join(' ')}".`);
  // Node takes an empty host, as from an unset variable, to mean every network.
  if (!values.host) throw new SealcheckError('usage', '--host needs an address.');
  const badHostName = values['allow-host'].find((name) => !/^[\w.-]+$/.test(name));
  if (badHostName !== undefined) {
    throw new SealcheckError('usage', `--allow-host needs a host name alone, not "${badHostName}".`);
  }
  const limits = {
    bodyBytes: wholeNumber('--max-body', values['max-body'], 1, 1e6) * MEGABYTE,
    seconds: wholeNumber('--timeout', values.timeout, 1, 86_400),
  };
  const port = wholeNumber('--port', values.port, 0, 65_535);
  const tls = await readTls(values.cert, values.key);
  const rules = await readRules(values.trust, values.policy);

  const server = await startServer({ port, host: values.host, allowedHosts: values['allow-host'], tls, rules, limits });
  deferSignals(() => server.close());
  printLines(describe(server.url, rules));
  return 0;
}

function wholeNumber(flag: string, text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new SealcheckError('usage', `${flag} needs a number from ${least} to ${most}, not "${text}".`);
}

async function readTls(cert: string | undefined, key: string | undefined): Promise<ServerOptions['tls']> {
  if (cert === undefined && key === undefined) return undefined;
  if (cert === undefined || key === undefined) throw new SealcheckError('usage', 'HTTPS needs both --cert and --key.');
  return { cert: Buffer.from(await readWhole(cert)), key: Buffer.from(await readWhole(key)) };
}

/** Reads the trust and policy files at start-up, so that a bad one stops the server instead of failing each request. */
async function readRules(trustPaths: readonly string[], path: string | undefined): Promise<Rules> {
  const policy = path === undefined ? undefined : { path, data: await readWhole(path) };
  if (policy) await readPolicy(policy.path, policy.data);
  return { trust: await readTrustPaths(trustPaths, (message) => process.stderr.write(`${inert(message)}\n`)), policy };
}

function describe(url: string, { trust }: Rules): string[] {
  const { hostname, protocol } = new URL(url);
  const isEverywhere = ['0.0.0.0', '[::]'].includes(hostname);
  const isLocal = /^(?:127\.[\d.]+|localhost|\[::1\])$/.test(hostname);
  const addresses = Object.values(isEverywhere ? networkInterfaces() : {})
    .flatMap((each) => each ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal);
  const trusted = trust.filter(({ revoked }) => !revoked).map(({ name }) => name);
  const own = isEverywhere ? url.replace(hostname, LOOPBACK) : url;
  return [
    `Sealcheck is at ${own}`,
    ...addresses.map(({ address }) => `  and on the network at ${url.replace(hostname, address)}`),
    trusted.length > 0
      ? `POST ${VERIFY_PATH} trusts ${quoteAll(trusted)}.`
      : `POST ${VERIFY_PATH} trusts no key, so it can give no VERIFIED. Add keys with --trust.`,
    ...(isLocal ? [] : ['Anyone who can reach this address can use the API: it has no sign-in.']),
    ...(isLocal || protocol === 'https:' ? [] : ['On other devices the app needs HTTPS. Add --cert and --key.']),
  ];
}
