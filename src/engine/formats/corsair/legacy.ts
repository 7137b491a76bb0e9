// The JSON envelope that came before tokens: a "marque" and a signature over its canonical form. It names no key.
import { fromBase64, utf8 } from '../../encoding/bytes.ts';
import { listAt, objectAt, shown, textAt, valueAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, asString, isJsonObject } from '../../encoding/json.ts';
import { parseTime } from '../../encoding/time.ts';
import { quote, quoteAll } from '../../encoding/wording.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import { type Finding, newFinding } from '../format.ts';
import { ASK_FOR_KNOWN_FORM } from './check-claims.ts';
import { EVIDENCE } from './check-evidence.ts';
import { SIGNATURE, type Signing, TRUST, judgeSigner, unknownSigner } from './check-signer.ts';
import { BEYOND_A_CPOE } from './describe.ts';
import { exhibitsOf } from './exhibits.ts';
import { canonicalJson } from './hashing.ts';
import type { Use } from './key-limits.ts';
import { type Keyring, findSigner } from './keyring.ts';
import { checkTimes } from './times.ts';

const CODE = 'corsair.envelope';

/** The members that a marque must have, each with what `typeof` says of it. */
const MEMBERS = {
  id: 'string',
  version: 'string',
  'issuer.id': 'string',
  'issuer.name': 'string',
  generatedAt: 'string',
  expiresAt: 'string',
  'scope.providers': 'object',
  'scope.frameworksCovered': 'object',
  'summary.controlsTested': 'number',
  'summary.controlsPassed': 'number',
  'summary.controlsFailed': 'number',
  'summary.overallScore': 'number',
  frameworks: 'object',
  'evidenceChain.chainType': 'string',
  'evidenceChain.algorithm': 'string',
  'evidenceChain.canonicalization': 'string',
  'evidenceChain.recordCount': 'number',
  'evidenceChain.chainVerified': 'boolean',
  'evidenceChain.chainDigest': 'string',
};

const UNCOVERED: Omission = {
  code: CODE,
  message: 'Only the envelope’s “marque” is signed. The chain of evidence that it names was not checked.',
};

export function isEnvelope(json: Json | undefined): json is JsonObject {
  return isJsonObject(json) && isJsonObject(json.marque) && ('parley' in json || 'signature' in json);
}

export async function checkEnvelope(
  file: EvidenceFile,
  envelope: JsonObject,
  ring: Keyring,
  at: Date,
): Promise<Finding> {
  const marque = objectAt(envelope, 'marque');
  const issuer = textAt(marque, 'issuer', 'did') ?? textAt(marque, 'issuer', 'id');
  const issuedAt = parseTime(asString(marque.generatedAt) ?? '');
  const subject = { ...marque, scope: listAt(marque, 'scope', 'providers').map(shown).join(', ') };
  const validity = checkTimes('corsair.', 'The CPOE', { expiresAt: marque.expiresAt }, at);
  const use: Use = { issuer, purpose: 'sign', content: { subject, withheld: 0 } };
  const { checks, signers, key } = await checkSigning(envelope, ring, use, issuedAt);
  const [signer] = signers;
  const issuerName = valueAt(marque, 'issuer', 'name');

  return newFinding({
    format: 'corsair',
    title: 'Corsair CPOE in the older JSON envelope',
    files: [file],
    checks: [...checks, checkShape(envelope), validity.check],
    requires: { vouching: [SIGNATURE, TRUST], complete: [CODE, 'corsair.validity'] },
    assurance: `Signed by ${quote(signer?.name ?? '')}, unchanged since and still valid.`,
    signers,
    notChecked: [UNCOVERED, ...BEYOND_A_CPOE],
    claims: marque,
    exhibits: exhibitsOf({ issuer, issuerName, id: marque.id, issuedAt, expiry: validity.expiry, subject }, !!key),
    facts: {
      issuer,
      issuedAt,
      issuerKey: key,
      fingerprints: signer?.standing === 'trusted' && signer.fingerprint ? [signer.fingerprint] : [],
      payload: { contentType: 'application/json', json: () => Promise.resolve(marque) },
    },
  });
}

async function checkSigning(envelope: JsonObject, ring: Keyring, use: Use, issuedAt?: Date): Promise<Signing> {
  const signature = fromBase64(asString(envelope.signature) ?? '');
  if (signature?.length !== 64) {
    return { checks: [fail(SIGNATURE, 'The envelope’s signature is absent or cut off.')], signers: [] };
  }
  const found = await findSigner({ signature, message: utf8(canonicalJson(objectAt(envelope, 'marque'))) }, ring.all);
  return found ? judgeSigner(found, ring, use, issuedAt) : unknownSigner(use.issuer);
}

function checkShape({ parley, marque }: JsonObject): Check {
  if (parley !== '1.0') return unverified(CODE, 'The envelope is not of version 1.0.', ASK_FOR_KNOWN_FORM);
  const lacking = Object.entries(MEMBERS).flatMap(([path, type]) => {
    const value = valueAt(marque, ...path.split('.'));
    return value !== null && typeof value === type ? [] : path;
  });
  if (lacking.length > 0) return fail(CODE, `The envelope lacks ${quoteAll(lacking)}.`);
  if (valueAt(marque, 'evidenceChain', 'chainVerified') !== true) {
    return fail(EVIDENCE, 'The issuer itself marks its chain of evidence as broken.');
  }
  return pass(CODE, 'The envelope is well formed.');
}
