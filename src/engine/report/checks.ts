import type { CheckCode } from './codes.ts';
import type { Check, CheckStatus, NextStep } from './result.ts';

type MakeCheck = (code: CheckCode, message: string, next?: NextStep) => Check;

function withStatus(status: CheckStatus): MakeCheck {
  return (code, message, next) => ({ code, status, message, ...(next && { next }) });
}

export const pass = withStatus('pass');
/** The check ran, and the evidence is not as it was signed or may not be relied on. */
export const fail = withStatus('fail');
export const denied = withStatus('denied');
/** Nothing is known to be wrong, but nothing trusted vouches. */
export const unverified = withStatus('unverified');
export const pending = withStatus('pending');
/** A needed piece is absent. Use it beside `unverified` where nothing trusted vouches either. */
export const missing = withStatus('missing');
export const note = withStatus('note');
