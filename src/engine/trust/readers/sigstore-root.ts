// Reads Sigstore's `trusted_root.json`, or JSON Lines of several. Only what verifying needs is kept, in a normal form.
import { unique } from '../../collections.ts';
import { parseJsonLines } from '../../encoding/json-lines.ts';
import { listAt, textAt, valueAt } from '../../encoding/json-path.ts';
import { type Json, asString } from '../../encoding/json.ts';
import { parseTime } from '../../encoding/time.ts';
import { MalformedError } from '../../errors.ts';
import { jsonMaterial } from '../entry.ts';
import type { FoundMaterial, TrustDocument } from './reader.ts';

/** A service of a root. Times are in ISO 8601, and bytes in base64. */
export interface Service {
  url: string;
  start: string;
  end?: string | undefined;
  /** For an authority: its chain, root last. */
  certificates?: string[];
  /** For a log: its public key and key ids. */
  key?: string | undefined;
  keyId?: string | undefined;
  checkpointKeyId?: string | undefined;
}

export type SigstoreRoot = Record<(typeof LISTS)[number], Service[]>;

const LISTS = ['certificateAuthorities', 'timestampAuthorities', 'tlogs', 'ctlogs'] as const;
const MEDIA_TYPE = 'application/vnd.dev.sigstore.trustedroot';
const VERSIONS = ['+json;version=0.1', '.v0.1+json', '.v0.2+json'];

export function readSigstoreRoots({ text }: Pick<TrustDocument, 'text'>): FoundMaterial[] | undefined {
  if (!text.includes('vnd.dev.sigstore.trustedroot')) return undefined;
  return parseJsonLines(text).map((json) => {
    if (json instanceof MalformedError) throw json;
    if (!VERSIONS.some((version) => textAt(json, 'mediaType') === MEDIA_TYPE + version)) {
      throw new MalformedError('it is not a version of Sigstore’s trusted root that this Sealcheck reads');
    }
    const root = mapLists(json, fromPublished);
    if (LISTS.every((list) => root[list].length === 0)) throw new MalformedError('it lists no authority and no log');
    return rootMaterial(root);
  });
}

/** A root as `rootMaterial` stored it. */
export function readStoredRoot(json: Json): SigstoreRoot {
  return mapLists(json, (service) => service);
}

export function rootMaterial(root: SigstoreRoot): FoundMaterial & { name: string } {
  const hosts = unique(LISTS.flatMap((list) => root[list].flatMap(({ url }) => hostOf(url) || [])));
  const material = jsonMaterial('sigstore-root', root, `Sigstore root for ${hosts.join(', ') || 'unnamed services'}`);
  return { ...material, name: `Sigstore root of ${hosts[0] ?? material.fingerprint.slice(0, 8)}` };
}

export function hostOf(url: string): string {
  return url.replace(/^\w+:\/\/|\/.*$/gs, '');
}

function fromPublished(entry: Json): Json {
  const window = valueAt(entry, 'validFor') ?? valueAt(entry, 'publicKey', 'validFor');
  return {
    url: valueAt(entry, 'uri') ?? valueAt(entry, 'baseUrl') ?? null,
    start: valueAt(window, 'start') ?? null,
    end: valueAt(window, 'end') ?? null,
    certificates: listAt(entry, 'certChain', 'certificates').map((each) => valueAt(each, 'rawBytes') ?? null),
    key: valueAt(entry, 'publicKey', 'rawBytes') ?? null,
    keyId: valueAt(entry, 'logId', 'keyId') ?? null,
    checkpointKeyId: valueAt(entry, 'checkpointKeyId', 'keyId') ?? null,
  };
}

function mapLists(json: Json, flatten: (entry: Json) => Json): SigstoreRoot {
  const services = (list: string): Service[] => listAt(json, list).map(flatten).map(readService);
  return {
    certificateAuthorities: services('certificateAuthorities'),
    timestampAuthorities: services('timestampAuthorities'),
    tlogs: services('tlogs'),
    ctlogs: services('ctlogs'),
  };
}

/** A time that cannot be parsed becomes ''. Such a service still counts as listed, but vouches for nothing. */
function readService(json: Json): Service {
  const time = (name: string): string => parseTime(textAt(json, name) ?? '')?.toISOString() ?? '';
  const certificates = listAt(json, 'certificates').map((each) => asString(each) ?? '');
  return {
    url: textAt(json, 'url') ?? '',
    start: time('start'),
    end: (valueAt(json, 'end') ?? null) === null ? undefined : time('end'),
    ...(certificates.length > 0 && { certificates }),
    key: textAt(json, 'key'),
    keyId: textAt(json, 'keyId'),
    checkpointKeyId: textAt(json, 'checkpointKeyId'),
  };
}
