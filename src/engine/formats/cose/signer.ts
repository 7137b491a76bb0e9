// Finds the candidate keys and certificates for one signature of a message.
import { unique } from '../../collections.ts';
import { ALGORITHMS, type CoseAlgorithm, HASHES } from '../../cose/algorithms.ts';
import { ASK_FOR_ANOTHER, checkAlgorithm } from '../../cose/check-headers.ts';
import type { Claims } from '../../cose/claims.ts';
import { CLAIM, LABEL } from '../../cose/labels.ts';
import { type Headers, type Signature, headerOf, kidOf } from '../../cose/message.ts';
import { isCoseKey, keyFromCoseKey } from '../../crypto/cose-key.ts';
import { hash } from '../../crypto/hash.ts';
import { keyFromJwk } from '../../crypto/jwk.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { isWeakKey } from '../../crypto/signature.ts';
import { equalBytes, fromBase64 } from '../../encoding/bytes.ts';
import { asArray, asMap } from '../../encoding/cbor-value.ts';
import { isJsonObject, parseJson } from '../../encoding/json.ts';
import { decodeText } from '../../encoding/text.ts';
import { MalformedError, asMalformed, attempt, orUndefined } from '../../errors.ts';
import { enforceOnPart, limitOf } from '../../limits.ts';
import { fail, note, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import type { Keyring } from '../../trust/trust.ts';
import { type Certificate, certificatesOf, holdsKey, readCertificate } from '../../trust/x509/certificate.ts';

interface Certificates {
  chain: Certificate[];
  bag: Certificate[];
  /** The certificate that the headers single out as the signer's. */
  leaf?: Certificate;
  /** True if a thumbprint names the signer's certificate, but that certificate was not found. */
  isLeafAbsent?: boolean;
  checks: Check[];
}

export interface SignerCandidates extends Certificates {
  signature: Signature;
  algorithm: CoseAlgorithm | undefined;
  /** The candidate keys that fit the algorithm. */
  keys: PublicKey[];
  /** Whether the message names one of `keys`. Only then can a bad signature be told from an unknown signer. */
  isNamed: boolean;
}

/** Caps the work: a drop can supply any number of keys, and each one tried costs a signature verification. */
const MAX_TRIED_SUPPLIED_KEYS = 200;

export const CERTIFICATE_MISSING = unverified(
  'cose.certificate-missing',
  'It names the signer’s certificate, but does not carry it.',
  { text: 'Add the signer’s certificate to the files.', action: 'add-files' },
);

export async function findCandidates(
  signature: Signature,
  claims: Claims | undefined,
  keyring: Keyring,
): Promise<SignerCandidates> {
  const algorithm = ALGORITHMS.get(headerOf(signature, LABEL.alg));
  const certificates = await readCertificates(signature, keyring).catch((error: unknown): Certificates => {
    const message = `Its certificates cannot be read: ${asMalformed(error).message}.`;
    return { chain: [], bag: [], checks: [fail('cose.certificates', message, ASK_FOR_ANOTHER)] };
  });
  const checks = [...checkAlgorithm(signature, 'cose'), ...certificates.checks];
  const none = { ...certificates, checks, signature, algorithm, keys: [], isNamed: false };
  if (!algorithm || checks.some(({ status }) => status === 'fail')) return none;

  const { leaf, bag, isLeafAbsent } = certificates;
  if (leaf && (!leaf.key || isWeakKey(leaf.key))) {
    const message = 'The signer’s key is too weak, or of a type that Sealcheck does not verify with.';
    return { ...none, checks: [...checks, unverified('cose.key-type', message, ASK_FOR_ANOTHER)] };
  }
  const fitting = (holders: readonly { key?: PublicKey }[]): PublicKey[] =>
    holders.flatMap(({ key }) => (key && algorithm.scheme.keys.includes(key.type) && !isWeakKey(key) ? [key] : []));
  const named = leaf ? [leaf] : keyring.keysForKid(kidOf(signature), 'issuer');
  const bagged = leaf || isLeafAbsent ? [] : bag;
  if (named.length > 0) {
    const keys = fitting([...named, ...bagged]);
    if (keys.length > 0) return { ...none, keys, isNamed: true };
    const message = `It claims the algorithm ${algorithm.name}, which does not fit the key that it names.`;
    return { ...none, checks: [...checks, fail('cose.key-mismatch', message, ASK_FOR_ANOTHER)] };
  }
  const others = [...keyring.trusted, ...keyring.supplied.slice(0, MAX_TRIED_SUPPLIED_KEYS)];
  const keys = fitting([...bagged, ...others, { key: await claimedKey(claims) }]);
  return { ...none, keys, isNamed: fitting(bagged.filter(({ isCa }) => !isCa)).length > 0 };
}

/** Reads the x5chain, x5bag and x5t headers (RFC 9360), and finds the signer's certificate. */
async function readCertificates(headers: Headers, keyring: Keyring): Promise<Certificates> {
  const chain = await readList(headers, LABEL.x5chain, 'chainLength');
  const bag = await readList(headers, LABEL.x5bag, 'certificates');
  const found = { chain, bag, leaf: chain[0], checks: [] };
  const thumbprint = headerOf(headers, LABEL.x5t);
  if (thumbprint === undefined) return found;

  const [id, digest, extra] = asArray(thumbprint) ?? [];
  if (!(digest instanceof Uint8Array) || extra !== undefined) throw new MalformedError('its thumbprint is not a hash');
  const hashName = HASHES.get(id);
  if (!hashName) {
    const message = 'The thumbprint of the signer’s certificate uses a hash that is not accepted, and was passed over.';
    const isCritical = asArray(headers.protected.get(LABEL.crit))?.includes(LABEL.x5t);
    const criticalCheck = unverified(
      'cose.crit-unknown',
      `${message} The signer demands that it be checked.`,
      ASK_FOR_ANOTHER,
    );
    return { ...found, checks: [isCritical ? criticalCheck : note('cose.thumbprint-hash', message)] };
  }
  const matches = ({ der }: Certificate): boolean => equalBytes(hash(hashName, der), digest);
  if (!found.leaf) {
    const leaf = [...bag, ...certificatesOf(keyring.trusted), ...certificatesOf(keyring.supplied)].find(matches);
    return { ...found, leaf, isLeafAbsent: !leaf };
  }
  if (matches(found.leaf)) return found;
  const message = 'Its thumbprint and its certificate chain name two different signers.';
  return { ...found, checks: [fail('cose.thumbprint', message, ASK_FOR_ANOTHER)] };
}

async function readList(
  headers: Headers,
  label: number,
  limit: 'chainLength' | 'certificates',
): Promise<Certificate[]> {
  const value = headerOf(headers, label);
  const items = value === undefined ? [] : (asArray(value) ?? [value]);
  enforceOnPart(limit, items.length, 'A COSE message');
  const certificates: Certificate[] = [];
  for (const item of items) {
    if (!(item instanceof Uint8Array)) throw new MalformedError('one of them is not a byte string');
    const certificate = await readCertificate(item);
    if (certificate instanceof MalformedError) throw certificate;
    certificates.push(certificate);
  }
  return certificates;
}

/** A key embedded in the claims, as a did:jwk issuer or a confirmation claim. Being there does not make it trusted. */
async function claimedKey(claims: Claims | undefined): Promise<PublicKey | undefined> {
  const coseKey = asMap(claims?.all.get(CLAIM.confirmation))?.get(1);
  if (isCoseKey(coseKey)) return orUndefined(await keyFromCoseKey(coseKey).catch(asMalformed));
  const encoded = /^did:jwk:([\w=-]+)/.exec(claims?.issuer ?? '')?.[1];
  const bytes = encoded === undefined ? undefined : fromBase64(encoded);
  const jwk = bytes && orUndefined(attempt(() => parseJson(decodeText(bytes))));
  return isJsonObject(jwk) ? orUndefined(attempt(() => keyFromJwk(jwk))) : undefined;
}

/**
 * The certificates that may be the signer's: the one that the headers name, or else any that holds `key`. If a
 * thumbprint names a certificate that is absent, only the user's trusted certificates may replace it, because the
 * thumbprint exists to stop anyone attaching another identity to the key (RFC 9360, section 5).
 */
export function leavesOf(
  key: PublicKey,
  { leaf, bag, isLeafAbsent }: SignerCandidates,
  keyring: Keyring,
): Certificate[] {
  if (leaf) return [leaf];
  const known = isLeafAbsent
    ? certificatesOf(keyring.keysForRole('issuer'))
    : [...bag, ...certificatesOf([...keyring.trusted, ...keyring.supplied])];
  return unique(known.filter((certificate) => holdsKey(certificate, key))).slice(0, limitOf('certificates'));
}
