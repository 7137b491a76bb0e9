// The authorities and logs that a trusted Sigstore root lists. Each vouches in its own role, and within its own window.
import { boundedCache } from '../crypto/cache.ts';
import { type PublicKey, keyFromSpki } from '../crypto/public-key.ts';
import { isWeakKey } from '../crypto/signature.ts';
import { fromBase64, toHex } from '../encoding/bytes.ts';
import { parseTime } from '../encoding/time.ts';
import { attempt, orUndefined } from '../errors.ts';
import type { TrustEntry } from '../report/trust-entry.ts';
import { jsonOf } from './entry.ts';
import { type Service, hostOf, readStoredRoot } from './readers/sigstore-root.ts';
import { type Certificate, readCertificate } from './x509/certificate.ts';

export interface Listing {
  name: string;
  /** Both ends are included. */
  from: Date;
  until: Date | undefined;
}

export interface ListedAuthority extends Listing {
  /** The authority's chain, root last. */
  certificates: Certificate[];
}

export interface ListedLog extends Listing {
  key: PublicKey;
  /** In hex. */
  id: string;
  checkpointId: string;
}

export interface Listings {
  authorities: Record<'issuer' | 'timestamps', ListedAuthority[]>;
  logs: ListedLog[];
  certificateLogs: ListedLog[];
  /** Whether its authorities' certificates need a log entry, and an SCT. A listed log counts even if it is unusable. */
  needsLogEntry: boolean;
  needsSct: boolean;
}

const opened = boundedCache<Promise<Listings>>(64);

export function listingsOf(entry: TrustEntry): Promise<Listings> {
  return opened(entry.data, async () => {
    const root = readStoredRoot(jsonOf(entry));
    const authorities = async (services: Service[]): Promise<ListedAuthority[]> =>
      (await Promise.all(services.map(authorityOf))).flat();
    return {
      authorities: {
        issuer: await authorities(root.certificateAuthorities),
        timestamps: await authorities(root.timestampAuthorities),
      },
      logs: root.tlogs.flatMap(logOf),
      certificateLogs: root.ctlogs.flatMap(logOf),
      needsLogEntry: root.tlogs.length > 0,
      needsSct: root.ctlogs.length > 0,
    };
  });
}

function listingOf({ url, start, end }: Service): Listing | undefined {
  const [from, until] = [parseTime(start), end === undefined ? undefined : parseTime(end)];
  return from && (until ?? end === undefined) ? { name: hostOf(url) || 'an unnamed service', from, until } : undefined;
}

async function authorityOf(service: Service): Promise<ListedAuthority[]> {
  const read = await Promise.all((service.certificates ?? []).map((text) => readCertificate(bytesOf(text))));
  const [listing, certificates] = [listingOf(service), read.flatMap((each) => orUndefined(each) ?? [])];
  return listing && read.length > 0 && certificates.length === read.length ? [{ ...listing, certificates }] : [];
}

function logOf(service: Service): ListedLog[] {
  const [listing, key] = [listingOf(service), orUndefined(attempt(() => keyFromSpki(bytesOf(service.key))))];
  const id = toHex(bytesOf(service.keyId));
  if (!listing || !key || isWeakKey(key) || !id) return [];
  return [{ ...listing, key, id, checkpointId: toHex(bytesOf(service.checkpointKeyId)) || id }];
}

function bytesOf(base64 = ''): Uint8Array {
  return fromBase64(base64.replace(/\s/g, '')) ?? new Uint8Array();
}
