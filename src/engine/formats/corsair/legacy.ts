// The JSON envelope that came before tokens: a "marque" and a signature over its canonical form. It names no key.
import { fromBase64, utf8 } from '../../encoding/bytes.ts';
import { listAt, objectAt, textAt, toDisplayText, valueAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, asString, isJsonObject } from '../../encoding/json.ts';
import { parseTime } from '../../encoding/time.ts';
import { quote, quoteAll } from '../../encoding/wording.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Check, Omission } from '../../report/result.ts';
import type { Context } from '../format.ts';
import { ASK_FOR_KNOWN_FORM } from './check-claims.ts';
import { EVIDENCE } from './check-evidence.ts';
import {
  type Content,
  SIGNATURE,
  type SignerOutcome,
  TRUST,
  checkSignerTrust,
  findSigner,
  outcomeWithoutSigner,
  unknownSigner,
} from './check-signer.ts';
import { CPOE_LIMITATIONS } from './describe.ts';
import { exhibitsOf } from './exhibits.ts';
import { canonicalJson } from './hashing.ts';
import { checkTimes } from './times.ts';

const CODE = 'corsair.envelope';

/** The members that a marque must have, each with its expected `typeof`. */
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

export async function checkEnvelope(file: EvidenceFile, envelope: JsonObject, context: Context): Promise<Finding> {
  const marque = objectAt(envelope, 'marque');
  const issuer = textAt(marque, 'issuer', 'did') ?? textAt(marque, 'issuer', 'id');
  const issuedAt = parseTime(asString(marque.generatedAt) ?? '');
  const subject = { ...marque, scope: listAt(marque, 'scope', 'providers').map(toDisplayText).join(', ') };
  const validity = checkTimes('corsair.', 'The CPOE', { expiresAt: marque.expiresAt }, context.at);
  const content = { subject, withheld: 0, issuer, issuedAt };
  const { checks, signers, vouched, found } = await checkSigning(envelope, content, context);
  const [signer] = signers;
  const issuerName = valueAt(marque, 'issuer', 'name');

  return newFinding({
    format: 'corsair',
    title: 'Corsair CPOE in the older JSON envelope',
    files: [file],
    checks: [...checks, checkShape(envelope), validity.check],
    requires: { vouching: [SIGNATURE, TRUST], complete: [CODE, 'corsair.validity'] },
    verifiedSummary: `Signed by ${quote(signer?.name ?? '')}, unchanged since and still valid.`,
    signers,
    vouched,
    notChecked: [UNCOVERED, ...CPOE_LIMITATIONS],
    claims: marque,
    exhibits: exhibitsOf({ issuer, issuerName, id: marque.id, issuedAt, expiry: validity.expiry, subject }, !!found),
    facts: {
      issuer,
      issuedAt,
      payload: { contentType: 'application/json', json: () => Promise.resolve(marque) },
    },
  });
}

async function checkSigning(
  envelope: JsonObject,
  content: Content,
  { keyring, judge }: Context,
): Promise<SignerOutcome> {
  const signature = fromBase64(asString(envelope.signature) ?? '');
  if (signature?.length !== 64)
    return outcomeWithoutSigner(fail(SIGNATURE, 'The envelope’s signature is absent or cut off.'));
  const message = utf8(canonicalJson(objectAt(envelope, 'marque')));
  const found = await findSigner({ signature, message }, keyring.trusted);
  return found ? checkSignerTrust(found, content, judge) : unknownSigner(content.issuer);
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
