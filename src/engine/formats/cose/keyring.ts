// Every key, certificate and revocation list within reach of one check: the user's own, and those that were dropped.
import { groupBy } from '../../collections.ts';
import { boundedCache } from '../../crypto/cache.ts';
import { sha256Hex } from '../../crypto/hash.ts';
import { type PublicKey, keyFromSpki, spkiOf } from '../../crypto/public-key.ts';
import { toHex, utf8 } from '../../encoding/bytes.ts';
import { TAG } from '../../encoding/der.ts';
import { asString } from '../../encoding/json.ts';
import { MalformedError, SealcheckError, attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import type { TrustEntry, TrustRole } from '../../trust/entry.ts';
import { readUntrusted } from '../../trust/read.ts';
import { type Trust, dataOf, serves } from '../../trust/trust.ts';
import { type Certificate, readCertificate } from '../../trust/x509/certificate.ts';
import { type Crl, readCrl } from '../../trust/x509/crl.ts';

export interface Holder {
  key: PublicKey;
  entry: TrustEntry;
  certificate?: Certificate;
}

interface DroppedHolder extends Holder {
  file: EvidenceFile;
}

interface HeldCrl {
  crl: Crl;
  /** Where it was dropped. */
  file?: EvidenceFile;
}

const MOST_DROPPED_KEY_FILES = 200;
const KEY_FILE_NAME = /\.(?:pem|cer|crt|der|crl|p7[bc]|pub|jwks?)$|keys?\.cbor$/i;
const KEY_FILE_TEXT = /-----BEGIN |"kty"|"serviceCertificate"/;
/** A length in one, two or three further bytes. */
const LONG_DER_LENGTHS: unknown[] = [0x81, 0x82, 0x83];
const parsedCrls = boundedCache<Crl | MalformedError>(64);

export class Keyring {
  readonly trust: Trust;
  readonly trusted: readonly Holder[];
  /** Material for paths and for offers. It gives no trust. */
  readonly dropped: readonly DroppedHolder[];
  /** A list bears its issuer's signature, so one that was merely dropped counts as well. */
  readonly crls: readonly HeldCrl[];
  readonly #byKid: Map<string, { holder: Holder }[]>;

  /** `others` are the dropped files that are not COSE evidence. */
  static async open(trust: Trust, others: readonly EvidenceFile[]): Promise<Keyring> {
    const trusted = await holdersOf([...trust.entries('key'), ...trust.entries('certificate')]);
    const files = others.filter(mayHoldKeys).slice(0, MOST_DROPPED_KEY_FILES);
    const crls: HeldCrl[] = trust.entries('crl').map((entry) => ({ crl: crlOf(entry) }));
    const dropped: DroppedHolder[] = [];
    for (const file of files) {
      const entries = await file.memo(readUntrusted);
      for (const holder of await holdersOf(entries)) dropped.push({ ...holder, file });
      for (const entry of entries) if (entry.kind === 'crl') crls.push({ crl: crlOf(entry), file });
    }
    return new Keyring(trust, trusted, dropped, crls);
  }

  private constructor(trust: Trust, trusted: Holder[], dropped: DroppedHolder[], crls: HeldCrl[]) {
    this.trust = trust;
    this.trusted = trusted;
    this.dropped = dropped;
    this.crls = crls;
    const names = trusted.flatMap((holder) => kidsOf(holder).map((kid) => ({ kid, holder })));
    this.#byKid = groupBy(names, ({ kid }) => kid);
  }

  serving(role: TrustRole): Holder[] {
    return this.trusted.filter((holder) => serves(holder.entry, role));
  }

  /** The trusted keys that answer to a `kid`. It need not be unique. */
  named(kid: Uint8Array | undefined, role: TrustRole): Holder[] {
    const named = (kid && this.#byKid.get(toHex(kid))) ?? [];
    return named.map(({ holder }) => holder).filter((holder) => serves(holder.entry, role));
  }

  /**
   * The dropped key files that bear on these certificates. A file under any other name may be a program that quotes a
   * certificate, and must still be reported as not covered.
   */
  filesFor(path: readonly Certificate[]): EvidenceFile[] {
    const links = this.dropped.filter(({ certificate }) => certificate && path.includes(certificate));
    const lists = this.crls.filter(({ crl }) => path.some(({ issuer }) => issuer.id === crl.issuer.id));
    return [...links, ...lists].flatMap(({ file }) => (file && KEY_FILE_NAME.test(file.name) ? file : []));
  }
}

export function certificatesOf(holders: readonly Holder[]): Certificate[] {
  return holders.flatMap(({ certificate }) => certificate ?? []);
}

async function holdersOf(entries: readonly TrustEntry[]): Promise<Holder[]> {
  const holders: Holder[] = [];
  for (const entry of entries) {
    if (entry.kind === 'key') holders.push({ entry, key: keyFromSpki(dataOf(entry)) });
    const certificate = entry.kind === 'certificate' ? orUndefined(await readCertificate(dataOf(entry))) : undefined;
    if (certificate?.key) holders.push({ entry, certificate, key: certificate.key });
  }
  return holders;
}

/** In hex. CCF names a key by the hash of its SPKI, so every key answers to that too. */
function kidsOf({ entry, key }: Holder): string[] {
  const texts = new Set([sha256Hex(spkiOf(key)), ...(entry.kid === undefined ? [] : [entry.kid])]);
  const binary = asString(entry.attributes?.kidHex);
  return [...[...texts].map((text) => toHex(utf8(text))), ...(binary === undefined ? [] : [binary])];
}

/** Passing over a list that cannot be read would widen trust. */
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
