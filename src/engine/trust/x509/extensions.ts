// The certificate extensions that Sealcheck acts on (RFC 5280, 4.2.1).
import {
  type DerElement,
  TAG,
  contentOf,
  membersOf,
  readCount,
  readDerElements,
  readDerSequence,
  readOid,
} from '../../encoding/der.ts';
import { decodeUtf8 } from '../../encoding/text.ts';
import { MalformedError } from '../../errors.ts';
import { type GeneralName, readGeneralName } from './name.ts';

const KEY_USAGES = [
  'digitalSignature',
  'nonRepudiation',
  'keyEncipherment',
  'dataEncipherment',
  'keyAgreement',
  'keyCertSign',
  'cRLSign',
] as const;
export type KeyUsage = (typeof KEY_USAGES)[number];

export interface Extensions {
  isCa?: boolean;
  pathLength?: number;
  keyUsage?: KeyUsage[];
  extendedKeyUsage?: string[];
  altNames?: GeneralName[];
  permittedNames?: GeneralName[];
  excludedNames?: GeneralName[];
  policies?: string[];
  policyMappings?: { from: string; to: string }[];
  requireExplicitPolicy?: number;
  inhibitPolicyMapping?: number;
  inhibitAnyPolicy?: number;
  fulcioIssuer?: string;
  /** The identifier of a critical extension that is none of the above. */
  unknownCritical?: string;
}

export interface RawExtension {
  oid: string;
  critical: boolean;
  value: Uint8Array;
}

/** Raw UTF-8, and by its definition never critical. */
const FULCIO_ISSUER = '1.3.6.1.4.1.57264.1.1';

const READERS = new Map<string, (value: Uint8Array) => Extensions>([
  ['2.5.29.15', readKeyUsage],
  ['2.5.29.17', (value) => ({ altNames: readDerSequence(value).map(readGeneralName) })],
  ['2.5.29.19', readBasicConstraints],
  ['2.5.29.30', readNameConstraints],
  ['2.5.29.32', (value) => ({ policies: readDerSequence(value).map((policy) => readOid(membersOf(policy)[0])) })],
  ['2.5.29.33', readPolicyMappings],
  ['2.5.29.36', readPolicyConstraints],
  ['2.5.29.37', (value) => ({ extendedKeyUsage: readDerSequence(value).map(readOid) })],
  ['2.5.29.54', (value) => ({ inhibitAnyPolicy: readCount(contentOf(readDerElements(value)[0], TAG.integer)) })],
]);

export function readExtensions(raw: readonly RawExtension[]): Extensions {
  if (new Set(raw.map(({ oid }) => oid)).size < raw.length) throw new MalformedError('it has one extension twice');
  const extensions: Extensions = {};
  for (const { oid, critical, value } of raw) {
    const read = READERS.get(oid);
    if (read) Object.assign(extensions, read(value));
    else if (critical) extensions.unknownCritical ??= oid;
    else if (oid === FULCIO_ISSUER) extensions.fulcioIssuer = decodeUtf8(value);
  }
  return extensions;
}

/** A key without the extension may be used for anything. */
export function allows({ keyUsage }: Extensions, usage: KeyUsage): boolean {
  return keyUsage?.includes(usage) ?? true;
}

function readKeyUsage(value: Uint8Array): Extensions {
  const bits = contentOf(readDerElements(value)[0], TAG.bitString)[1] ?? 0;
  return { keyUsage: KEY_USAGES.filter((_, index) => bits & (0x80 >> index)) };
}

function readBasicConstraints(value: Uint8Array): Extensions {
  const members = readDerSequence(value);
  return { isCa: !!tagged(members, TAG.boolean)?.[0], pathLength: countAt(members, TAG.integer) };
}

function readNameConstraints(value: Uint8Array): Extensions {
  const members = readDerSequence(value);
  if (members.some(({ tag }) => tag !== 0xa0 && tag !== 0xa1)) throw new MalformedError('its name limits are broken');
  const subtrees = (tag: number): GeneralName[] =>
    readDerElements(tagged(members, tag) ?? new Uint8Array()).map((subtree) => {
      const [base, ...bounds] = membersOf(subtree);
      // 4.2.1.10 allows no maximum, and no minimum but zero.
      if (!base || bounds.some((bound) => bound.tag !== 0x80 || readCount(bound.content) !== 0)) {
        throw new MalformedError('its name limits have a minimum or a maximum');
      }
      return readGeneralName(base);
    });
  return { permittedNames: subtrees(0xa0), excludedNames: subtrees(0xa1) };
}

function readPolicyMappings(value: Uint8Array): Extensions {
  const pairs = readDerSequence(value).map((pair) => membersOf(pair));
  return { policyMappings: pairs.map(([from, to]) => ({ from: readOid(from), to: readOid(to) })) };
}

function readPolicyConstraints(value: Uint8Array): Extensions {
  const members = readDerSequence(value);
  return { requireExplicitPolicy: countAt(members, 0x80), inhibitPolicyMapping: countAt(members, 0x81) };
}

function tagged(members: DerElement[], tag: number): Uint8Array | undefined {
  return members.find((member) => member.tag === tag)?.content;
}

function countAt(members: DerElement[], tag: number): number | undefined {
  const content = tagged(members, tag);
  return content && readCount(content);
}
