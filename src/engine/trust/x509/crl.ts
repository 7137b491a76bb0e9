// Certificate revocation lists (RFC 5280, section 5). They run to many megabytes, so they are read straight from DER.
import { latin1, toHex } from '../../encoding/bytes.ts';
import { type DerElement, TAG, contentOf, membersOf, readDerSequence, readOid } from '../../encoding/der.ts';
import { parseTime } from '../../encoding/time.ts';
import { MalformedError, attempt } from '../../errors.ts';
import type { RawExtension } from './extensions.ts';
import { type Name, readName } from './name.ts';
import { type Signed, readSerial, readSigned } from './signed.ts';

export interface Crl {
  issuer: Name;
  thisUpdate: Date;
  nextUpdate: Date | undefined;
  /** By serial number. */
  entries: Map<string, CrlEntry>;
  /** Its critical extensions, which narrow it as in a delta or a partition. Empty for a full list. */
  scope: string;
  signed: Signed;
}

interface CrlEntry {
  since: Date;
  /** `held` is a temporary revocation, and the only kind that a later list can release. */
  state: 'revoked' | 'held' | 'released';
}

/** A revocation list whose issuer could be read, but which cannot be applied. */
export class UnusableCrlError extends MalformedError {
  readonly issuer: Name;

  constructor(message: string, issuer: Name) {
    super(message);
    this.issuer = issuer;
  }
}

const REASON = '2.5.29.21';
/** The reasons `certificateHold` and `removeFromCRL` (5.3.1). */
const STATES = new Map<unknown, CrlEntry['state']>([
  [6, 'held'],
  [8, 'released'],
]);

/** Tells a revocation list from a certificate: only a list has a time directly in its signed body. */
export function isCrl(der: Uint8Array): boolean {
  return membersOf(readDerSequence(der)[0]).some(isTime);
}

export function readCrl(der: Uint8Array): Crl {
  const signed = readSigned(der);
  const members = membersOf(signed.body);
  const [, name, list] = members.filter(({ tag }) => tag === TAG.sequence);
  const [thisUpdate, nextUpdate] = members.filter(isTime).map(readTime);
  if (!name || !thisUpdate) throw new MalformedError('it is not a revocation list');
  const issuer = readName(name.encoded);
  const entries = attempt(() => readEntries(list));
  if (entries instanceof MalformedError) throw new UnusableCrlError(entries.message, issuer);
  const wrapped = members.find(({ tag }) => tag === 0xa0);
  const narrowing = extensionsOf(wrapped && membersOf(wrapped, 0xa0)[0]).filter(({ critical }) => critical);
  const scope = narrowing.map(({ oid, value }) => `${oid}=${toHex(value)}`).join();
  return { issuer, thisUpdate, nextUpdate, entries, scope, signed };
}

function readEntries(list: DerElement | undefined): Crl['entries'] {
  const entries: Crl['entries'] = new Map();
  for (const entry of list ? membersOf(list) : []) {
    const [serial, date, more] = membersOf(entry);
    const extensions = extensionsOf(more);
    if (extensions.some(({ oid, critical }) => critical && oid !== REASON)) {
      throw new MalformedError('it lists certificates of other issuers, or has entries that Sealcheck does not know');
    }
    const state = STATES.get(extensions.find(({ oid }) => oid === REASON)?.value.at(-1)) ?? 'revoked';
    const number = readSerial(contentOf(serial, TAG.integer));
    if (entries.get(number)?.state !== 'revoked') entries.set(number, { since: readTime(date), state });
  }
  return entries;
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
