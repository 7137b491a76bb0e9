import { type Json, asString } from '../../encoding/json.ts';
import { formatTime, parseTime } from '../../encoding/time.ts';
import { fail, pass } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';

/** As a token states them: `exp`, `nbf` and `iat` in seconds, the others in ISO 8601. */
export type Times = Partial<Record<'exp' | 'nbf' | 'iat' | 'validFrom' | 'validUntil' | 'expiresAt', Json>>;

const SKEW_MS = 5 * 60 * 1000;

/** In milliseconds. Undefined where it is not stated, and NaN where it is not a time. */
function momentOf(times: Times, name: keyof Times): number | undefined {
  const value = times[name];
  if (value === undefined) return undefined;
  if (name === 'exp' || name === 'nbf' || name === 'iat') return typeof value === 'number' ? value * 1000 : NaN;
  return parseTime(asString(value) ?? '')?.getTime() ?? NaN;
}

function endOf(times: Times): number {
  return Math.min(...(['exp', 'validUntil', 'expiresAt'] as const).map((name) => momentOf(times, name) ?? Infinity));
}

export function expiryOf(times: Times): Date | undefined {
  const end = endOf(times);
  return end === Infinity ? undefined : new Date(end);
}

/** `what` starts the sentence, and `prefix` the code. */
export function checkTimes(prefix: string, what: string, times: Times, at: Date): Check {
  const moment = (name: keyof Times): number | undefined => momentOf(times, name);
  const unreadable = (Object.keys(times) as (keyof Times)[]).find((name) => Number.isNaN(moment(name)));
  if (unreadable) return fail(`${prefix}validity`, `${what} has something other than a time as its “${unreadable}”.`);

  const now = at.getTime();
  const expiry = expiryOf(times);
  // The moment of `exp` is already too late (RFC 7519, 4.1.4); that of `validUntil` is not.
  if (expiry && (now > endOf(times) || now === moment('exp') || now === moment('expiresAt'))) {
    return fail(`${prefix}expired`, `${what} expired at ${formatTime(expiry)}.`, {
      text: 'Ask the issuer for a current one. To see whether it held on an earlier date, judge it at that time.',
      action: 'choose-time',
    });
  }
  const [notBefore = -Infinity, validFrom = -Infinity] = [moment('nbf'), moment('validFrom')];
  if (now < notBefore || now < validFrom - SKEW_MS) {
    const start = formatTime(new Date(Math.max(notBefore, validFrom)));
    return fail(`${prefix}not-yet-valid`, `${what} is not valid before ${start}.`, {
      text: 'Check this device’s clock, or judge it at a later time.',
      action: 'choose-time',
    });
  }
  return pass(`${prefix}validity`, `${what} ${expiry ? `is valid until ${formatTime(expiry)}` : 'states no expiry'}.`);
}
