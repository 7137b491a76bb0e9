// The did:x509 method (microsoft/did-x509, a draft). Resolving shows that a chain fits a name, not that either is
// trusted.
import { hash } from '../../crypto/hash.ts';
import { toBase64Url } from '../../encoding/bytes.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import type { HashName } from '../../platform.ts';
import { type Certificate, nameOf } from './certificate.ts';
import { allows } from './extensions.ts';
import { ATTRIBUTE_OIDS, type Name } from './name.ts';
import { describeProblem, validatePath } from './validate.ts';

export const DID_X509 = 'did:x509:';

/** What the DID's document says of the leaf's key. */
export interface Resolution {
  id: string;
  maySign: boolean;
  mayAgreeKeys: boolean;
}

/** The chain may be sound, but is signed in a way that Sealcheck cannot check. */
export class UncheckableChainError extends MalformedError {}

const HASHES = new Map<string, HashName>([
  ['sha256', 'SHA-256'],
  ['sha384', 'SHA-384'],
  ['sha512', 'SHA-512'],
]);
const ENCODED_VALUE = /^(?:[\w.-]|%[\da-f]{2})+$/i;
const DOTTED_OID = /^\d+(?:\.\d+)+$/;

const PREDICATES = new Map<string, (leaf: Certificate, values: string[]) => boolean>([
  ['subject', hasSubject],
  ['san', hasAltName],
  ['eku', (leaf, values) => leaf.extendedKeyUsage?.includes(only(values)) ?? false],
  ['fulcio-issuer', (leaf, values) => leaf.fulcioIssuer === `https://${decode(only(values))}`],
]);

/** Resolves against a chain, leaf first, leaving dates to the caller. Throws a `MalformedError` that says why not. */
export async function resolveDidX509(did: string, chain: readonly Certificate[]): Promise<Resolution> {
  const [leaf, ...authorities] = chain;
  if (!leaf || authorities.length === 0) throw new MalformedError('it needs a chain of two certificates or more');
  const id = matchDidX509(did, leaf, authorities);
  chain.forEach(requirePlainNames);
  const maySign = allows(leaf, 'digitalSignature');
  const mayAgreeKeys = allows(leaf, 'keyAgreement');
  if (!maySign && !mayAgreeKeys) throw new MalformedError('its key may neither sign nor agree on keys');
  await requirePath(chain);
  return { id, maySign, mayAgreeKeys };
}

/** Requires the DID to pin one of `pinnable` and to describe `leaf`. Gives the DID without its fragment. */
export function matchDidX509(did: string, leaf: Certificate, pinnable: readonly Certificate[]): string {
  const [id = ''] = did.split('#', 1);
  if (/[/?]/.test(id)) throw new MalformedError('it has a path or a query');
  const [prefix = '', ...predicates] = id.split('::');
  const [, algorithm = '', fingerprint] = /^did:x509:0:([^:]+):([^:]+)$/.exec(prefix) ?? [];
  const hashName = HASHES.get(algorithm);
  if (!hashName) throw new MalformedError('it does not start with did:x509:0, a known hash and a fingerprint');
  if (predicates.length === 0) throw new MalformedError('it says nothing about the signer’s certificate');
  if (!pinnable.some(({ der }) => toBase64Url(hash(hashName, der)) === fingerprint)) {
    throw new MalformedError('its fingerprint is that of no authority in the chain');
  }
  for (const predicate of predicates) {
    const [name = '', ...values] = predicate.split(':');
    const holds = PREDICATES.get(name);
    if (!holds) throw new MalformedError(`it has the unknown condition ${quote(name)}`);
    if (!holds(leaf, values)) throw new MalformedError(`the signer’s certificate does not meet ${quote(predicate)}`);
  }
  return id;
}

/** Requires the chain, in the order given, to be one valid path with no extra certificates. */
async function requirePath(chain: readonly Certificate[]): Promise<void> {
  for (const [index, certificate] of chain.entries()) {
    const next = chain[index + 1];
    const repeated = chain.findIndex(({ fingerprint }) => fingerprint === certificate.fingerprint) < index;
    if (repeated || (next && next.subject.id !== certificate.issuer.id)) {
      throw new MalformedError(`the chain is not one path: it breaks at ${quote(nameOf(certificate))}`);
    }
  }
  const problems = await validatePath(chain, undefined);
  const failure = problems.find(({ kind }) => kind !== 'unsupported');
  if (failure) throw new MalformedError(describeProblem(failure));
  if (problems[0]) throw new UncheckableChainError(describeProblem(problems[0]));
}

/** Refuses names that did:x509 cannot express: a repeated attribute, or an alternative name outside its four forms. */
function requirePlainNames(certificate: Certificate): void {
  const { subject, issuer, altNames = [] } = certificate;
  const repeats = ({ attributes }: Name): boolean => new Set(attributes.map(({ oid }) => oid)).size < attributes.length;
  const directories = altNames.flatMap((name) => (name.type === 'directory' ? [name.name] : []));
  const which = `the certificate ${quote(nameOf(certificate))}`;
  if ([subject, issuer, ...directories].some(repeats)) throw new MalformedError(`${which} repeats a part of a name`);
  if (altNames.some(({ type }) => type === 'ip' || type === 'other')) {
    throw new MalformedError(`${which} has a form of alternative name that did:x509 does not allow`);
  }
}

function hasSubject({ subject }: Certificate, values: string[]): boolean {
  if (values.length === 0 || values.length % 2 !== 0) throw new MalformedError('its subject is not a list of pairs');
  const keys = values.filter((_, index) => index % 2 === 0);
  if (new Set(keys).size < keys.length) throw new MalformedError('its subject names one attribute twice');
  return keys.every((key, index) => {
    const [oid, value] = [attributeOid(key), decode(values[2 * index + 1] ?? '')];
    return subject.attributes.some((attribute) => attribute.oid === oid && attribute.value === value);
  });
}

/** The OID for an attribute's label or dotted OID. An attribute that has a label may not be given by its OID. */
function attributeOid(key: string): string {
  const isOther = DOTTED_OID.test(key) && ![...ATTRIBUTE_OIDS.values()].includes(key);
  const oid = isOther ? key : ATTRIBUTE_OIDS.get(key);
  if (!oid) throw new MalformedError(`its subject has the unknown attribute ${quote(key)}`);
  return oid;
}

function hasAltName({ altNames = [] }: Certificate, [type, ...values]: string[]): boolean {
  const text = decode(only(values));
  return altNames.some((name) => name.type === type && 'text' in name && name.text === text);
}

function only([value, extra]: string[]): string {
  if (value === undefined || extra !== undefined) throw new MalformedError('a condition has too few or too many parts');
  return value;
}

function decode(value: string): string {
  const broken = new MalformedError(`its value ${quote(value)} is not percent-encoded UTF-8`);
  if (!ENCODED_VALUE.test(value)) throw broken;
  try {
    return decodeURIComponent(value);
  } catch {
    throw broken;
  }
}
