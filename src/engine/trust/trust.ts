// The keys, certificates and revocation lists available to one check: the user's trusted ones, and those in the drop.
import { groupBy } from '../collections.ts';
import { boundedCache } from '../crypto/cache.ts';
import { sha256Hex } from '../crypto/hash.ts';
import { type PublicKey, keyFromSpki, spkiOf } from '../crypto/public-key.ts';
import { latin1, toHex, utf8 } from '../encoding/bytes.ts';
import { TAG } from '../encoding/der.ts';
import { asString } from '../encoding/json.ts';
import { MalformedError, SealcheckError, attempt, orUndefined } from '../errors.ts';
import type { EvidenceFile } from '../intake/file.ts';
import type { TrustEntry, TrustRole } from '../report/trust-entry.ts';
import { dataOf } from './entry.ts';
import { SIGSTORE_ROOT } from './known-issuers.ts';
import { type Limits, readLimits } from './limits.ts';
import { type Listings, listingsOf } from './listings.ts';
import { isLabelledCrl, readUntrusted } from './read.ts';
import { type Certificate, certificatesOf, readCertificate } from './x509/certificate.ts';
import { type Crl, UnusableCrlError, readCrl } from './x509/crl.ts';
import { type Revocation, revocationOf } from './x509/revocation.ts';

/** A key to try a signature with. Only the judge decides whether it is trusted. */
export interface HeldKey {
  key: PublicKey;
  name: string;
  kid: string | undefined;
  dids: string[];
  role: TrustRole | undefined;
  certificate?: Certificate;
}

/** A key that came with the evidence. It gives no trust, and `entry` is what the user may be offered. */
export interface SuppliedKey extends HeldKey {
  file: EvidenceFile;
  entry: TrustEntry;
}

/** A format's view of the keys. It leaves out their limits, which only the judge applies. */
export interface Keyring {
  readonly trusted: readonly HeldKey[];
  readonly supplied: readonly SuppliedKey[];
  /** The trusted keys that may be used in this role. */
  keysForRole(role: TrustRole): HeldKey[];
  /** The trusted keys with this `kid` that may be used in this role. Several keys can share a `kid`. */
  keysForKid(kid: Uint8Array | string | undefined, role: TrustRole): HeldKey[];
  /** The dropped files that supplied one of these certificates, or a revocation list from one of their issuers. */
  filesFor(path: readonly Certificate[]): EvidenceFile[];
  /** What each trusted Sigstore root lists, then the built-in root. Being listed here does not make a key trusted. */
  listings(): Promise<Listings[]>;
}

/** A trust entry with its limits parsed. */
export interface Grant {
  entry: TrustEntry;
  limits: Limits;
}

export type GrantedKey = HeldKey & Grant;

const KEY_FILE_NAME = /\.(?:pem|cer|crt|der|crl|p7[bc]|pub|jwks?)$|keys?\.cbor$/i;
const KEY_FILE_TEXT = /-----BEGIN |"kty"|"serviceCertificate"|"verificationMethod"/;
/** The first byte of a DER length that continues in one, two or three further bytes. */
const LONG_DER_LENGTHS: unknown[] = [0x81, 0x82, 0x83];

const parsedCrls = boundedCache<Crl | MalformedError>(64);

/** All trust material for one check. The judge uses all of it, and formats see only the `Keyring` part. */
export class Trust implements Keyring {
  readonly trusted: GrantedKey[] = [];
  readonly supplied: (GrantedKey & SuppliedKey)[] = [];
  readonly savedLogRoots: Grant[] = [];
  readonly sigstoreRoots: Grant[] = [];
  readonly identities: Grant[] = [];
  /** Trusted and dropped revocation lists. A dropped list counts too, because its issuer's signature is checked. */
  readonly crls: { crl: Crl; file?: EvidenceFile }[] = [];
  readonly unreadCrls: { file: EvidenceFile; error: Error }[] = [];
  #byKey = new Map<string, GrantedKey[]>();
  #byKid = new Map<string, { held: GrantedKey }[]>();

  static async open(entries: readonly TrustEntry[], files: readonly EvidenceFile[]): Promise<Trust> {
    const trust = new Trust();
    // Sort, so that the order of trust files affects nothing, not even the name that a report shows.
    for (const entry of entries.toSorted((a, b) => a.id.localeCompare(b.id) || a.name.localeCompare(b.name))) {
      if (entry.kind === 'log-root') trust.savedLogRoots.push({ entry, limits: readLimits(entry) });
      if (entry.kind === 'sigstore-root') trust.sigstoreRoots.push({ entry, limits: readLimits(entry) });
      if (entry.kind === 'identity') trust.identities.push({ entry, limits: readLimits(entry) });
      if (entry.kind === 'crl') trust.crls.push({ crl: crlOf(entry) });
      trust.trusted.push(...(await keyIn(entry)));
    }
    for (const file of files.filter(mayHoldKeys)) {
      const entries = await file.memo(readUntrusted);
      if (entries instanceof UnusableCrlError || (entries instanceof Error && isLabelledCrl(file))) {
        trust.unreadCrls.push({ file, error: entries });
      }
      for (const entry of entries instanceof Error ? [] : entries) {
        if (entry.kind === 'crl') trust.crls.push({ crl: crlOf(entry), file });
        trust.supplied.push(...(await keyIn(entry)).map((held) => ({ ...held, file })));
      }
    }
    trust.#byKey = groupBy(trust.trusted, ({ key }) => idOf(key));
    const names = trust.trusted.flatMap((held) => kidsOf(held).map((kid) => ({ kid, held })));
    trust.#byKid = groupBy(names, ({ kid }) => kid);
    return trust;
  }

  /** Every trusted entry that holds a key, bare or in a certificate, in any role. */
  grantsForKey(key: PublicKey): GrantedKey[] {
    return this.#byKey.get(idOf(key)) ?? [];
  }

  keysForRole(role: TrustRole): GrantedKey[] {
    return this.trusted.filter((held) => allowsRole(held, role));
  }

  keysForKid(kid: Uint8Array | string | undefined, role: TrustRole): HeldKey[] {
    const named = kid === undefined ? [] : this.#byKid.get(toHex(typeof kid === 'string' ? utf8(kid) : kid));
    return named?.map(({ held }) => held).filter((held) => allowsRole(held, role)) ?? [];
  }

  listings(): Promise<Listings[]> {
    return Promise.all([...this.sigstoreRoots.map(({ entry }) => entry), SIGSTORE_ROOT].map(listingsOf));
  }

  /**
   * Returns only files named like key files. Any other may be a program that quotes a certificate, so stays not
   * covered.
   */
  filesFor(path: readonly Certificate[]): EvidenceFile[] {
    if (path.length === 0) return [];
    const links = this.supplied.filter(({ certificate }) => certificate && path.includes(certificate));
    const lists = this.crls.filter(({ crl }) => path.some(({ issuer }) => issuer.id === crl.issuer.id));
    return [...links, ...lists].flatMap(({ file }) => (file && KEY_FILE_NAME.test(file.name) ? file : []));
  }

  /** The dropped lists that cannot be read, and may be about one of these certificates. */
  unreadCrlsFor(certificates: readonly Certificate[]): Trust['unreadCrls'] {
    return this.unreadCrls.filter(({ error }) =>
      certificates.some(({ issuer }) => !(error instanceof UnusableCrlError) || error.issuer.id === issuer.id),
    );
  }

  /** What the revocation lists say of a certificate. `authorities` are further places to look for its issuer. */
  revocationOf(certificate: Certificate, at: Date, authorities: readonly Certificate[] = []): Promise<Revocation> {
    const material = {
      anchors: certificatesOf(this.trusted),
      stated: [],
      others: [...authorities, ...certificatesOf(this.supplied)],
    };
    return revocationOf(
      certificate,
      this.crls.map(({ crl }) => crl),
      material,
      at,
    );
  }
}

/** Whether a key may be used in a role. A key with no role set may be used in any. */
export function allowsRole({ role: own }: { role?: TrustRole | undefined }, role: TrustRole): boolean {
  return !own || own === role;
}

function idOf({ type, bytes }: PublicKey): string {
  return type + latin1(bytes);
}

async function keyIn(entry: TrustEntry): Promise<GrantedKey[]> {
  const certificate = entry.kind === 'certificate' ? orUndefined(await readCertificate(dataOf(entry))) : undefined;
  const key = entry.kind === 'key' ? keyFromSpki(dataOf(entry)) : certificate?.key;
  if (!key) return [];
  const limits = readLimits(entry);
  return [{ key, certificate, name: entry.name, kid: entry.kid, dids: limits.dids, role: limits.role, entry, limits }];
}

/** Every `kid` that identifies a key, in hex. This includes the hash of its SPKI, which is how CCF names a key. */
function kidsOf({ entry, key, kid }: GrantedKey): string[] {
  const texts = new Set([sha256Hex(spkiOf(key)), ...(kid === undefined ? [] : [kid])]);
  const binary = asString(entry.attributes?.kidHex);
  return [...[...texts].map((text) => toHex(utf8(text))), ...(binary === undefined ? [] : [binary])];
}

/** Parses a trusted revocation list. Throws if it cannot be read, because ignoring it would widen trust. */
function crlOf(entry: TrustEntry): Crl {
  const crl = parsedCrls(entry.data, () => attempt(() => readCrl(dataOf(entry))));
  if (!(crl instanceof MalformedError)) return crl;
  throw new SealcheckError('bad-trust', `The revocation list ${entry.name} cannot be read: ${crl.message}.`);
}

function mayHoldKeys(file: EvidenceFile): boolean {
  const [tag, lengthForm] = file.head;
  const isDer = tag === TAG.sequence && LONG_DER_LENGTHS.includes(lengthForm);
  return isDer || KEY_FILE_NAME.test(file.name) || KEY_FILE_TEXT.test(file.headText);
}
