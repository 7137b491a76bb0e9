// The only module that imports PKI.js, which is large. It only parses: validate.ts decides what a certificate may do.
import { Certificate as Parsed } from 'pkijs';
import { sha256Hex } from '../../crypto/hash.ts';
import { isPssOnly } from '../../crypto/public-key.ts';
import { unshared } from '../../encoding/bytes.ts';
import { MalformedError } from '../../errors.ts';
import type { Certificate } from './certificate.ts';
import { type RawExtension, readExtensions } from './extensions.ts';
import { readName } from './name.ts';
import { readSerial, readSigned } from './signed.ts';
import { subjectKeyOf, subjectSpkiOf } from './subject-key.ts';

export function parseCertificate(der: Uint8Array): Certificate {
  const signed = readSigned(der);
  const { extensions, issuer, subject, ...plain } = fieldsOf(der);
  if (Number.isNaN(plain.notBefore.getTime() + plain.notAfter.getTime())) {
    throw new MalformedError('its dates cannot be read');
  }
  const names = { issuer: readName(issuer), subject: readName(subject) };
  return {
    // Version 1 has no extensions to mark an authority, so treat a self-issued certificate of that version as one.
    isCa: plain.isVersion1 && names.issuer.id === names.subject.id,
    ...readExtensions(extensions),
    ...plain,
    der,
    fingerprint: sha256Hex(der),
    ...names,
    key: subjectKeyOf(der),
    isPssOnly: isPssOnly(subjectSpkiOf(der)),
    signed,
    rawExtensions: extensions,
  };
}

interface Fields extends Pick<Certificate, 'serial' | 'isVersion1' | 'notBefore' | 'notAfter'> {
  issuer: Uint8Array;
  subject: Uint8Array;
  extensions: RawExtension[];
}

function fieldsOf(der: Uint8Array): Fields {
  try {
    const parsed = Parsed.fromBER(unshared(der));
    return {
      serial: readSerial(parsed.serialNumber.valueBlock.valueHexView),
      isVersion1: parsed.version === 0,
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
