// CWT claims (RFC 8392), in a header (RFC 9597) or as the payload.
import { type Cbor, CborFloat, type CborMap, CborTag, asBytes, asMap } from '../encoding/cbor-value.ts';
import { sniffCbor } from '../encoding/cbor.ts';
import { asString } from '../encoding/json.ts';
import { formatTime } from '../encoding/time.ts';
import { MalformedError, attempt, orUndefined } from '../errors.ts';
import { fail, pass } from '../report/checks.ts';
import type { CheckCode } from '../report/codes.ts';
import type { Check, NextStep } from '../report/result.ts';
import { CLAIM, LABEL } from './labels.ts';
import { type Headers, readSign1 } from './message.ts';

export interface Claims {
  all: CborMap;
  /** True if the claims come from the payload rather than a protected header. */
  inPayload?: boolean;
  issuer?: string;
  subject?: string;
  audience: string[];
  issuedAt?: Date;
  notBefore?: Date;
  expires?: Date;
}

/** The time at which a statement is judged: that of a trusted log or timestamp, else the evaluation time. */
export interface Moment {
  at: Date;
  isWitnessed: boolean;
}

const EPOCH_TAG = 1;
const LATEST_MILLISECONDS = 8.64e15;

/** The claims that a protected header holds. Throws a `MalformedError`. */
export function protectedClaims({ protected: header }: Headers): Claims | undefined {
  if (header.has(LABEL.claims)) return claimsFrom(header.get(LABEL.claims));
  // Labels 13 and 14 have other uses today, so read them as claims only if they have the shape the drafts defined.
  const token = asBytes(header.get(LABEL.draftToken));
  const inner = token && orUndefined(attempt(() => readSign1(token)))?.payload;
  const draft = asMap(inner ? sniffCbor(inner) : header.get(LABEL.draftClaims));
  if (typeof draft?.get(CLAIM.issuer) === 'string') return claimsFrom(draft);
  const issuer = asString(header.get(LABEL.draftIssuer));
  return issuer === undefined ? undefined : claimsFrom(new Map([[CLAIM.issuer, issuer]]));
}

export function payloadClaims(payload: Cbor | undefined): Claims {
  return { ...claimsFrom(payload), inPayload: true };
}

/** The issue time from the first claim set that has one. */
export function issuedAtOf(sets: readonly (Claims | undefined)[]): Date | undefined {
  return sets.find((set) => set?.issuedAt)?.issuedAt;
}

export function audienceOf(sets: readonly (Claims | undefined)[]): string[] | undefined {
  return sets.find((set) => set?.audience.length)?.audience;
}

function claimsFrom(item: Cbor | undefined): Claims {
  const all = asMap(item);
  if (!all) throw new MalformedError('its claims are not a map');
  const claim = <T>(key: number, read: (value: Cbor | undefined) => T | undefined): T | undefined => {
    const value = read(all.get(key));
    if (value === undefined && all.has(key)) throw new MalformedError(`its claim ${key} is of the wrong type`);
    return value;
  };
  return {
    all,
    issuer: claim(CLAIM.issuer, asString),
    subject: claim(CLAIM.subject, asString),
    audience: [all.get(CLAIM.audience)].flat().filter((name) => typeof name === 'string'),
    issuedAt: claim(CLAIM.issuedAt, asTime),
    notBefore: claim(CLAIM.notBefore, asTime),
    expires: claim(CLAIM.expires, asTime),
  };
}

/** Reads seconds since 1970, as an integer or a float, bare or under tag 1. Clamps to the range of `Date`. */
export function asTime(value: Cbor | undefined): Date | undefined {
  const plain = value instanceof CborTag && value.tag === EPOCH_TAG ? value.content : value;
  const isInteger = typeof plain === 'number' || typeof plain === 'bigint';
  const seconds = plain instanceof CborFloat ? plain.float : isInteger ? Number(plain) : NaN;
  if (Number.isNaN(seconds)) return undefined;
  return new Date(Math.max(-LATEST_MILLISECONDS, Math.min(LATEST_MILLISECONDS, seconds * 1000)));
}

/** Valid from `nbf` up to, but not at, `exp`, with no leeway. `intact` says whether a signature has verified. */
export function checkPeriod({ notBefore, expires }: Claims, moment: Moment, intact: boolean): Check[] {
  if (expires && moment.at >= expires) {
    return [validityFailure('cose.expired', `the statement expired on ${formatTime(expires)}`, moment, intact)];
  }
  if (notBefore && moment.at < notBefore) {
    return [
      validityFailure('cose.not-yet-valid', `the statement starts only on ${formatTime(notBefore)}`, moment, intact),
    ];
  }
  return (notBefore ?? expires) ? [pass('cose.period', `The statement is valid on ${formatTime(moment.at)}.`)] : [];
}

/** A failed check for a validity period, worded so that the reader does not take it for tampering. */
export function validityFailure(code: CheckCode, clause: string, { at, isWitnessed }: Moment, intact: boolean): Check {
  const lead = intact ? 'The signature is intact, but' : 'By its own word,';
  if (isWitnessed) {
    const message = `${lead} ${clause}, and it is dated ${formatTime(at)} by a log or a timestamp.`;
    return fail(code, message, { text: 'Do not rely on it: it was not valid at that time. Ask for a new one.' });
  }
  const next: NextStep = {
    text: 'If you know from elsewhere when it was signed, check it as of that date (on the command line, --at).',
    action: 'choose-time',
  };
  return fail(code, `${lead} ${clause}.`, next);
}
