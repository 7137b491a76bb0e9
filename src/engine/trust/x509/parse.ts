// The one user of PKI.js, which is large. It only parses: what a certificate may do is decided in validate.ts.
import { Certificate as Parsed } from 'pkijs';
import { sha256Hex } from '../../crypto/hash.ts';
import { toHex, unshared } from '../../encoding/bytes.ts';
import { withoutLeadingZeros } from '../../encoding/der.ts';
import { MalformedError } from '../../errors.ts';
import type { Certificate } from './certificate.ts';
import { type RawExtension, readExtensions } from './extensions.ts';
import { readName } from './name.ts';
import { readSigned } from './signed.ts';
import { subjectKeyOf } from './subject-key.ts';

export function parseCertificate(der: Uint8Array): Certificate {
  const signed = readSigned(der);
  const { extensions, issuer, subject, ...plain } = fieldsOf(der);
  if (Number.isNaN(plain.notBefore.getTime() + plain.notAfter.getTime())) {
    throw new MalformedError('its dates cannot be read');
  }
  return {
    ...readExtensions(extensions),
    ...plain,
    der,
    fingerprint: sha256Hex(der),
    issuer: readName(issuer),
    subject: readName(subject),
    key: subjectKeyOf(der),
    signed,
  };
}

interface Fields extends Pick<Certificate, 'serial' | 'notBefore' | 'notAfter'> {
  issuer: Uint8Array;
  subject: Uint8Array;
  extensions: RawExtension[];
}

function fieldsOf(der: Uint8Array): Fields {
  try {
    const parsed = Parsed.fromBER(unshared(der));
    return {
      serial: toHex(withoutLeadingZeros(parsed.serialNumber.valueBlock.valueHexView)),
      notBefore: parsed.notBefore.value,
      notAfter: parsed.notAfter.value,
      issuer: new Uint8Array(parsed.issuer.valueBeforeDecode),
      subject: new Uint8Array(parsed.subject.valueBeforeDecode),
      extensions: (parsed.extensions ?? []).map(({ extnID, critical, extnValue }) => ({
        oid: extnID,
        critical,
        value: new Uint8Array(extnValue.getValue()),
      })),
    };
  } catch {
    throw new MalformedError('it is not an X.509 certificate');
  }
}
