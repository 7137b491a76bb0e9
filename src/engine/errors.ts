/** Why no verdict could be given. The command exits with code 2 for each. */
export type ErrorCode = 'usage' | 'unreadable' | 'bad-trust' | 'private-key' | 'bad-policy' | 'limit' | 'unsupported';

/** A problem with the call rather than with the evidence. It ends the whole check. */
export class SealcheckError extends Error {
  override readonly name = 'SealcheckError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The browser or Node lacks a feature, or a part of Sealcheck did not load. The evidence is not at fault. */
export class PlatformError extends SealcheckError {}

/**
 * Bytes that do not follow their format. The caller turns this into a check, so the message is a lower-case clause that
 * fits after "cannot be read:".
 */
export class MalformedError extends Error {
  override readonly name = 'MalformedError';
}

/** The data is truncated, as after an interrupted download. */
export class CutOffError extends MalformedError {
  constructor(message = 'it ends too early, as if it was cut off') {
    super(message);
  }
}

/** The file may be intact, but Sealcheck cannot open it. `remedy` is a sentence that says what to do. */
export class UnsupportedError extends MalformedError {
  readonly remedy: string;

  constructor(message: string, remedy: string) {
    super(message);
    this.remedy = remedy;
  }
}

/** What to do about a file that cannot be read, as a sentence. */
export function remedyFor(error: MalformedError): string {
  if (error instanceof UnsupportedError) return error.remedy;
  return error instanceof CutOffError ? 'Get a whole copy.' : 'Ask the sender to make the file again.';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs a parser and returns its `MalformedError` in place of throwing it. Any other error passes through. */
export function attempt<T>(parse: () => T): T | MalformedError {
  try {
    return parse();
  } catch (error) {
    return asMalformed(error);
  }
}

/** For `promise.catch`: returns a `MalformedError` as a value, and rethrows any other error. */
export function asMalformed(error: unknown): MalformedError {
  if (error instanceof MalformedError) return error;
  throw error;
}

/** Turns a `MalformedError` into undefined, for callers that do not need the cause. */
export function orUndefined<T>(value: T | MalformedError): T | undefined {
  return value instanceof MalformedError ? undefined : value;
}
