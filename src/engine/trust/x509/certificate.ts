import { boundedCache } from '../../crypto/cache.ts';
import { type PublicKey, sameKey } from '../../crypto/public-key.ts';
import { latin1 } from '../../encoding/bytes.ts';
import { type MalformedError, attempt } from '../../errors.ts';
import { lazy } from '../../lazy.ts';
import type { Extensions, RawExtension } from './extensions.ts';
import { type Name, commonNameOf, formatName } from './name.ts';
import { type SignatureState, type Signed, checkSigned } from './signed.ts';

export interface Certificate extends Extensions {
  der: Uint8Array;
  /** The SHA-256 of `der`, in hex. */
  fingerprint: string;
  /** In hex, as `readSerial` returns it. */
  serial: string;
  isVersion1: boolean;
  issuer: Name;
  subject: Name;
  notBefore: Date;
  notAfter: Date;
  /** Undefined for a type that Sealcheck does not verify with. */
  key: PublicKey | undefined;
  /** Its RSA key may be used only with PSS padding (RFC 4055, section 1.2). */
  isPssOnly: boolean;
  signed: Signed;
  /** All extensions, unparsed, for formats that read extensions of their own. */
  rawExtensions: RawExtension[];
}

const certificates = boundedCache<Promise<Certificate | MalformedError>>(4096);
const issuances = boundedCache<Promise<SignatureState>>(16_384);

/** Parses a certificate, and caches the result. The parser is loaded on first use. */
export function readCertificate(der: Uint8Array): Promise<Certificate | MalformedError> {
  return certificates(latin1(der), async () => {
    const { parseCertificate } = await lazy(import('./parse.ts'));
    // A copy, so that the cache does not keep alive the whole message of which `der` is a view.
    return attempt(() => parseCertificate(Uint8Array.from(der)));
  });
}

/** Whether the key of `issuer` made the signature on `certificate`. */
export function checkIssuance(certificate: Certificate, issuer: Certificate): Promise<SignatureState> {
  return issuances(certificate.fingerprint + issuer.fingerprint, () => checkSigned(certificate.signed, issuer.key));
}

export function certificatesOf(holders: readonly { certificate?: Certificate | undefined }[]): Certificate[] {
  return holders.flatMap(({ certificate }) => certificate ?? []);
}

export function isSelfIssued({ subject, issuer }: Certificate): boolean {
  return subject.id === issuer.id;
}

export function holdsKey(certificate: Certificate, key: PublicKey | undefined): boolean {
  return !!certificate.key && !!key && sameKey(certificate.key, key);
}

/** The certificate's name for use in a message. */
export function nameOf({ subject, altNames, serial }: Certificate): string {
  const alternative = altNames?.find((name) => 'text' in name)?.text;
  return commonNameOf(subject) ?? (formatName(subject) || (alternative ?? `number ${serial}`));
}
