import { sha256Hex } from '../../crypto/hash.ts';
import { toBase64 } from '../../encoding/bytes.ts';
import { TAG, membersOf, readDerSequence, readOid } from '../../encoding/der.ts';
import { toIsoSeconds } from '../../encoding/time.ts';
import { count } from '../../encoding/wording.ts';
import { MalformedError, attempt } from '../../errors.ts';
import { type Certificate, nameOf, readCertificate } from '../x509/certificate.ts';
import { UnusableCrlError, isCrl, readCrl } from '../x509/crl.ts';
import { commonNameOf, formatName } from '../x509/name.ts';
import type { FoundMaterial, TrustDocument } from './reader.ts';

const SIGNED_DATA = '1.2.840.113549.1.7.2';

/** A certificate, a revocation list, or a PKCS #7 bundle (`.p7b`) of both. */
export async function readX509({ bytes }: Pick<TrustDocument, 'bytes'>): Promise<FoundMaterial[] | undefined> {
  const members = attempt(() => readDerSequence(bytes));
  if (members instanceof MalformedError) return undefined;
  const [first, second, third] = members;
  if (first?.tag === TAG.sequence && third?.tag === TAG.bitString) return [await readOne(bytes)];
  if (first?.tag !== TAG.oid || readOid(first) !== SIGNED_DATA) return undefined;
  // RFC 5652, section 5.1: certificates are under tag [0], and revocation lists under [1].
  const sets = membersOf(membersOf(second, 0xa0)[0]).filter(({ tag }) => tag === 0xa0 || tag === 0xa1);
  return Promise.all(sets.flatMap((set) => membersOf(set, set.tag)).map(({ encoded }) => readOne(encoded)));
}

export function certificateMaterial(certificate: Certificate): FoundMaterial {
  const { der, fingerprint, subject, notAfter } = certificate;
  const name = nameOf(certificate);
  const description = `Certificate of ${formatName(subject) || name}, expiry ${dayOf(notAfter)}`;
  return { kind: 'certificate', data: toBase64(der), fingerprint, description, name };
}

async function readOne(der: Uint8Array): Promise<FoundMaterial> {
  if (isCrl(der)) return crlMaterial(der);
  const certificate = await readCertificate(der);
  if (certificate instanceof MalformedError) throw certificate;
  return certificateMaterial(certificate);
}

function crlMaterial(der: Uint8Array): FoundMaterial {
  const { issuer, thisUpdate, entries, signed } = readCrl(der);
  // Keeping a list that can never be checked would let the user believe that it is applied.
  if (!signed.scheme)
    throw new UnusableCrlError('its revocation list is signed with an algorithm that is not accepted', issuer);
  return {
    kind: 'crl',
    data: toBase64(der),
    fingerprint: sha256Hex(der),
    description: `Revocation list of ${formatName(issuer)}, dated ${dayOf(thisUpdate)}, with ${count(entries.size, 'certificate')}`,
    name: `Revocations by ${commonNameOf(issuer) ?? formatName(issuer)}`,
  };
}

function dayOf(time: Date): string {
  return toIsoSeconds(time).slice(0, 10);
}
