import { type Json, asString } from '../../encoding/json.ts';
import { formatTime, parseTime } from '../../encoding/time.ts';
import { fail, pass } from '../../report/checks.ts';
import type { Check, NextStep } from '../../report/result.ts';

const IN_SECONDS = ['iat', 'nbf', 'exp'] as const;
const IN_ISO_8601 = ['validFrom', 'validUntil', 'expiresAt'] as const;
const NAMES = [...IN_SECONDS, ...IN_ISO_8601];
const SKEW_MS = 5 * 60 * 1000;

const TOO_EARLY: NextStep = {
  text: 'Check this device’s clock, or check it as of a later date.',
  action: 'choose-time',
};
const TOO_LATE: NextStep = {
  text: 'Ask the issuer for a current one. To see whether it was valid earlier, check it as of that date.',
  action: 'choose-time',
};

type Name = (typeof NAMES)[number];
/** The raw values from a token. */
type Times = Partial<Record<Name, Json>>;

export interface Validity {
  check: Check;
  expiry: Date | undefined;
}

/** Checks a validity period at time `at`. `what` is the subject of the message, and `prefix` starts the check code. */
export function checkTimes(
  prefix: 'corsair.' | 'corsair.attestation-',
  what: string,
  times: Times,
  at: Date,
): Validity {
  const moments = toMilliseconds(times);
  const { exp = Infinity, expiresAt = Infinity, validUntil = Infinity } = moments;
  const { nbf = -Infinity, validFrom = -Infinity } = moments;
  const end = Math.min(exp, expiresAt, validUntil);
  const expiry = end === Infinity ? undefined : new Date(end);
  const now = at.getTime();

  const unreadable = NAMES.find((name) => Number.isNaN(moments[name]));
  if (unreadable) {
    const message = `${what} has something other than a time as its “${unreadable}”.`;
    return { check: fail(`${prefix}validity`, message), expiry };
  }
  // `exp` is exclusive (RFC 7519, 4.1.4), but `validUntil` is inclusive.
  if (now >= Math.min(exp, expiresAt) || now > validUntil) {
    return { check: fail(`${prefix}expired`, `${what} expired at ${formatTime(new Date(end))}.`, TOO_LATE), expiry };
  }
  if (now < nbf || now < validFrom - SKEW_MS) {
    const start = formatTime(new Date(Math.max(nbf, validFrom)));
    return { check: fail(`${prefix}not-yet-valid`, `${what} is not valid before ${start}.`, TOO_EARLY), expiry };
  }
  const lasts = expiry ? `is valid until ${formatTime(expiry)}` : 'states no expiry';
  return { check: pass(`${prefix}validity`, `${what} ${lasts}.`), expiry };
}

/** The stated times in milliseconds, with NaN for what is not a time. */
function toMilliseconds(times: Times): Partial<Record<Name, number>> {
  const moments: Partial<Record<Name, number>> = {};
  for (const name of IN_SECONDS) {
    const value = times[name];
    if (value !== undefined) moments[name] = typeof value === 'number' ? value * 1000 : NaN;
  }
  for (const name of IN_ISO_8601) {
    const value = times[name];
    if (value !== undefined) moments[name] = parseTime(asString(value) ?? '')?.getTime() ?? NaN;
  }
  return moments;
}
