// RFC 3161 timestamps, made from the standard's rules under keys that exist only in memory.
import { createHash, sign } from 'node:crypto';
import { TAG, writeDer, writeOid } from '../../src/engine/encoding/der.ts';
import { type CertificateOptions, type KeyPair, newAuthority, newCertificate } from './certificates.ts';

const sequence = (...parts: Uint8Array[]) => writeDer(TAG.sequence, ...parts);
export const octets = (bytes: Uint8Array) => writeDer(TAG.octetString, bytes);
export const digest = (data: Uint8Array | string, hash = 'sha256') => createHash(hash).update(data).digest();
/** Ed25519 takes no hash, and every other key SHA-256. */
export const signWith = ({ privateKey }: KeyPair, data: Uint8Array | string) =>
  sign(privateKey.asymmetricKeyType === 'ed25519' ? null : 'sha256', Buffer.from(data), privateKey);

export const TIME_STAMPING = '1.3.6.1.5.5.7.3.8';
const TST_INFO = writeOid('1.2.840.113549.1.9.16.1.4');
const SHA256 = sequence(writeOid('2.16.840.1.101.3.4.2.1'));
const integer = (value: number) => writeDer(TAG.integer, Uint8Array.of(value));
const attribute = (oid: string, value: Uint8Array) =>
  sequence(writeOid(`1.2.840.113549.1.9.${oid}`), writeDer(TAG.set, value));

export function newTsa(options: CertificateOptions = {}, name = 'Example Timestamps') {
  const root = newAuthority(`${name} Root`);
  const certificate = newCertificate(name, root, {
    extensions: [['2.5.29.37', true, sequence(writeOid(TIME_STAMPING))]],
    ...options,
  });

  function tokenFor(data: Uint8Array | string, time: string | Date = '2026-03-01T12:00:00Z') {
    const stated = writeDer(
      TAG.generalizedTime,
      Buffer.from(`${new Date(time).toISOString().replace(/\D/g, '').slice(0, 14)}Z`),
    );
    const info = sequence(integer(1), writeOid('2.999.2'), sequence(SHA256, octets(digest(data))), integer(7), stated);
    const attributes = [
      attribute('3', TST_INFO),
      attribute('4', octets(digest(info))),
      attribute('16.2.47', sequence(sequence(sequence(octets(digest(certificate.der)))))),
    ];
    const isEd25519 = certificate.keys.privateKey.asymmetricKeyType === 'ed25519';
    const signer = sequence(
      integer(1),
      sequence(
        sequence(writeDer(TAG.set, sequence(writeOid('2.5.4.3'), writeDer(0x0c, Buffer.from(`${name} Root`))))),
        writeDer(TAG.integer, certificate.serial),
      ),
      SHA256,
      writeDer(0xa0, ...attributes),
      sequence(writeOid(isEd25519 ? '1.3.101.112' : '1.2.840.10045.4.3.2')),
      octets(signWith(certificate.keys, writeDer(TAG.set, ...attributes))),
    );
    const signedData = sequence(
      integer(3),
      writeDer(TAG.set, SHA256),
      sequence(TST_INFO, writeDer(0xa0, octets(info))),
      writeDer(0xa0, certificate.der),
      writeDer(TAG.set, signer),
    );
    return sequence(writeOid('1.2.840.113549.1.7.2'), writeDer(0xa0, signedData));
  }

  const responseFor = (...what: Parameters<typeof tokenFor>) => sequence(sequence(integer(0)), tokenFor(...what));
  return { root, certificate, tokenFor, responseFor, trust: root.trust };
}
