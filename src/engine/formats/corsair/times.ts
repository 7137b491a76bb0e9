import { type Json, asString } from '../../encoding/json.ts';
import { formatTime, parseTime } from '../../encoding/time.ts';
import { fail, pass } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';

/** As a token states them: `exp`, `nbf` and `iat` in seconds, the others in ISO 8601. */
type Times = Partial<Record<'exp' | 'nbf' | 'iat' | 'validFrom' | 'validUntil' | 'expiresAt', Json>>;

const SKEW_MS = 5 * 60 * 1000;

type Moments = Partial<Record<keyof Times, number>>;

const IN_SECONDS = ['exp', 'nbf', 'iat'];

/** The stated times in milliseconds, with NaN for what is not a time. */
function momentsOf(times: Times): Moments {
  const moments: Moments = {};
  for (const [name, value] of Object.entries(times) as [keyof Times, Json | undefined][]) {
    if (value === undefined) continue;
    if (IN_SECONDS.includes(name)) moments[name] = typeof value === 'number' ? value * 1000 : NaN;
    else moments[name] = parseTime(asString(value) ?? '')?.getTime() ?? NaN;
  }
  return moments;
}

export interface Validity {
  check: Check;
  expiry: Date | undefined;
}

/** `what` starts the sentence, and `prefix` the code. */
export function checkTimes(prefix: string, what: string, times: Times, at: Date): Validity {
  const moments = momentsOf(times);
  const { exp = Infinity, expiresAt = Infinity, validUntil = Infinity } = moments;
  const { nbf = -Infinity, validFrom = -Infinity } = moments;
  const end = Math.min(exp, expiresAt, validUntil);
  const expiry = end === Infinity ? undefined : new Date(end);
  const now = at.getTime();

  function judge(): Check {
    const [unreadable] = Object.entries(moments).find(([, moment]) => Number.isNaN(moment)) ?? [];
    if (unreadable) return fail(`${prefix}validity`, `${what} has something other than a time as its “${unreadable}”.`);
    // The moment of `exp` is already too late (RFC 7519, 4.1.4); that of `validUntil` is not.
    if (now >= Math.min(exp, expiresAt) || now > validUntil) {
      return fail(`${prefix}expired`, `${what} expired at ${formatTime(new Date(end))}.`, {
        text: 'Ask the issuer for a current one. To see whether it held on an earlier date, judge it at that time.',
        action: 'choose-time',
      });
    }
    if (now < nbf || now < validFrom - SKEW_MS) {
      const start = formatTime(new Date(Math.max(nbf, validFrom)));
      return fail(`${prefix}not-yet-valid`, `${what} is not valid before ${start}.`, {
        text: 'Check this device’s clock, or judge it at a later time.',
        action: 'choose-time',
      });
    }
    return pass(
      `${prefix}validity`,
      `${what} ${expiry ? `is valid until ${formatTime(expiry)}` : 'states no expiry'}.`,
    );
  }
  return { check: judge(), expiry };
}
