// The checks on a token that need no key.
import { objectAt, toDisplayText, valueAt } from '../../encoding/json-path.ts';
import { type Json, asString, isJsonObject } from '../../encoding/json.ts';
import { quote, quoteAll } from '../../encoding/wording.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import type { Cpoe } from './cpoe.ts';
import type { Jws } from './signed.ts';
import { type Validity, checkTimes } from './times.ts';

const CONTEXT = 'https://www.w3.org/ns/credentials/v2';
const SCHEMA_VERSION = '1.0';
const EXTENSION = /^(?:mapping$|passthrough$|x-|ext\.)/;
export const ASK_FOR_KNOWN_FORM = { text: 'Ask the issuer for it in the form that Corsair writes today.' };

export function checkValidity({ claims }: Cpoe, at: Date): Validity {
  const { validFrom, validUntil } = objectAt(claims, 'vc');
  const times = { iat: claims.iat, nbf: claims.nbf, exp: claims.exp, validFrom, validUntil };
  return checkTimes('corsair.', 'The CPOE', times, at);
}

/**
 * Returns a check that rejects the header, or undefined if the header asks only for an Ed25519 signature. `what` is the
 * subject of the message.
 */
export function headerFault({ header }: Jws, what: string): Check | undefined {
  const { alg = 'none', crit } = header;
  if (alg === 'none') return fail('corsair.unsigned', `${what} is not signed at all.`);
  if (alg !== 'EdDSA' && alg !== 'Ed25519') {
    const message = `${what} is signed with ${quote(toDisplayText(alg))}, where Corsair uses only Ed25519.`;
    return unverified('corsair.algorithm', message, ASK_FOR_KNOWN_FORM);
  }
  if (crit === undefined) return undefined;
  const message = `${what} depends on ${quote(toDisplayText(crit))}, which Sealcheck does not understand.`;
  return unverified('corsair.critical', message, ASK_FOR_KNOWN_FORM);
}

export function checkClaims(cpoe: Cpoe): Check[] {
  const faults = [credentialFault(cpoe), issuerFault(cpoe), versionFault(cpoe), extensionFault(cpoe)];
  const found = faults.filter((fault) => fault !== undefined);
  return found.length > 0 ? found : [pass('corsair.credential', 'It is a well-formed verifiable credential.')];
}

function credentialFault({ claims }: Cpoe): Check | undefined {
  const lacks = (what: string): Check => fail('corsair.credential', `It is not a sound credential: it lacks ${what}.`);
  const holds = (value: Json | undefined, item: string): boolean =>
    Array.isArray(value) ? value.includes(item) : value === item;
  const { vc } = claims;
  if (!isJsonObject(vc)) return lacks('its “vc” claim');
  if (!holds(vc['@context'], CONTEXT)) return lacks(`the context ${quote(CONTEXT)}`);
  if (!holds(vc.type, 'VerifiableCredential')) return lacks('the type “VerifiableCredential”');
  return isJsonObject(vc.credentialSubject) ? undefined : lacks('a subject');
}

function issuerFault({ claims, issuer }: Cpoe): Check | undefined {
  const inner = valueAt(claims, 'vc', 'issuer', 'id') ?? valueAt(claims, 'vc', 'issuer');
  if (inner === undefined || inner === issuer) return undefined;
  return fail(
    'corsair.issuer',
    `It names two issuers: ${quote(toDisplayText(claims.iss))} and ${quote(toDisplayText(inner))}.`,
  );
}

function versionFault({ subject }: Cpoe): Check | undefined {
  const version = asString(subject.schemaVersion);
  if (!version || version === SCHEMA_VERSION) return undefined;
  const message = `It follows version ${quote(version)} of the CPOE schema, and Sealcheck knows only ${SCHEMA_VERSION}.`;
  return unverified('corsair.schema-version', message, { text: 'Look for a newer release of Sealcheck.' });
}

function extensionFault({ subject }: Cpoe): Check | undefined {
  const disallowed = Object.keys(objectAt(subject, 'extensions')).filter((name) => !EXTENSION.test(name));
  if (disallowed.length === 0) return undefined;
  return fail('corsair.extensions', `It has extensions under names that are not allowed: ${quoteAll(disallowed)}.`);
}
