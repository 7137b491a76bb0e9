// Constructors for checks, one for each status. `verdict.ts` turns the statuses into a verdict.
import type { CheckCode } from './codes.ts';
import type { Check, CheckStatus, NextStep } from './result.ts';

type MakeCheck = (code: CheckCode, message: string, next?: NextStep) => Check;

function withStatus(status: CheckStatus): MakeCheck {
  return (code, message, next) => ({ code, status, message, ...(next && { next }) });
}

/** The check ran and succeeded. */
export const pass = withStatus('pass');
/** The evidence is not as it was signed, or may not be relied on. Leads to INVALID. */
export const fail = withStatus('fail');
/** The user's policy rejects the evidence. Leads to DENIED. */
export const denied = withStatus('denied');
/** Nothing is known to be wrong, but nothing trusted vouches for the evidence. Leads to UNVERIFIED. */
export const unverified = withStatus('unverified');
/** The evidence is not final yet, such as a run that was started but not sealed. Leads to PENDING. */
export const pending = withStatus('pending');
/** A needed piece is absent. Leads to PARTIAL. Add an `unverified` check too if nothing trusted vouches. */
export const missing = withStatus('missing');
/** Information that never affects the verdict. */
export const note = withStatus('note');
