// Certificate revocation lists (RFC 5280, section 5). They run to many megabytes, so they are read straight from DER.
import { latin1, toHex } from '../../encoding/bytes.ts';
import {
  type DerElement,
  TAG,
  contentOf,
  membersOf,
  readDerSequence,
  readOid,
  withoutLeadingZeros,
} from '../../encoding/der.ts';
import { parseTime } from '../../encoding/time.ts';
import { MalformedError } from '../../errors.ts';
import type { RawExtension } from './extensions.ts';
import { type Name, readName } from './name.ts';
import { type Signed, readSigned } from './signed.ts';

export interface Crl {
  issuer: Name;
  thisUpdate: Date;
  nextUpdate: Date | undefined;
  /** The date of revocation, for each serial number as `Certificate.serial` spells it. */
  revoked: Map<string, Date>;
  /** False where a critical extension narrows it, as in a delta or a partition. Not being listed then says nothing. */
  complete: boolean;
  signed: Signed;
}

const REASON = '2.5.29.21';
const REMOVE_FROM_CRL = 8;

/** Of the two signed structures, only a list has a time directly in its body. */
export function isCrl(der: Uint8Array): boolean {
  return membersOf(readDerSequence(der)[0]).some(isTime);
}

export function readCrl(der: Uint8Array): Crl {
  const signed = readSigned(der);
  const members = membersOf(signed.body);
  const [, issuer, entries] = members.filter(({ tag }) => tag === TAG.sequence);
  const [thisUpdate, nextUpdate] = members.filter(isTime).map(readTime);
  if (!issuer || !thisUpdate) throw new MalformedError('it is not a revocation list');
  const wrapped = members.find(({ tag }) => tag === 0xa0);
  const complete = !extensionsOf(wrapped && membersOf(wrapped, 0xa0)[0]).some(({ critical }) => critical);
  return { issuer: readName(issuer.encoded), thisUpdate, nextUpdate, revoked: readEntries(entries), complete, signed };
}

function readEntries(entries: DerElement | undefined): Map<string, Date> {
  const revoked = new Map<string, Date>();
  for (const entry of entries ? membersOf(entries) : []) {
    const [serial, date, more] = membersOf(entry);
    const extensions = extensionsOf(more);
    if (extensions.some(({ oid, critical }) => critical && oid !== REASON)) {
      throw new MalformedError('it lists certificates of other issuers, or has entries that Sealcheck does not know');
    }
    if (extensions.some(({ oid, value }) => oid === REASON && value.at(-1) === REMOVE_FROM_CRL)) continue;
    revoked.set(toHex(withoutLeadingZeros(contentOf(serial, TAG.integer))), readTime(date));
  }
  return revoked;
}

function extensionsOf(list: DerElement | undefined): RawExtension[] {
  return (list ? membersOf(list) : []).map((extension) => {
    const members = membersOf(extension);
    const critical = members[1]?.tag === TAG.boolean && members[1].content[0] !== 0;
    return { oid: readOid(members[0]), critical, value: contentOf(members.at(-1), TAG.octetString) };
  });
}

function isTime({ tag }: DerElement): boolean {
  return tag === TAG.utcTime || tag === TAG.generalizedTime;
}

/** 4.1.2.5: two-digit years run from 1950 to 2049. */
function readTime(element: DerElement | undefined): Date {
  const text = element && isTime(element) ? latin1(element.content) : '';
  const century = element?.tag === TAG.utcTime ? (text < '50' ? '20' : '19') : '';
  const time = parseTime((century + text).replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)Z$/, '$1-$2-$3T$4:$5:$6Z'));
  if (!time) throw new MalformedError('one of its dates cannot be read');
  return time;
}
