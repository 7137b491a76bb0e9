// The library's surface, less the `verify` that each platform binds.
import type * as result from './report/result.ts';

export { type ErrorCode, SealcheckError } from './errors.ts';
export type { Input } from './intake/input.ts';
export type { ByteSource } from './intake/source.ts';
export type { OwnPolicy } from './policy/own.ts';
export { type Policy, readPolicy } from './policy/read.ts';
export { CHECK_CODES, type CheckCode } from './report/codes.ts';
export { toCsv } from './report/csv.ts';
export type * from './report/exhibit.ts';
export type * from './report/result.ts';
export type { TrustEntry } from './report/trust-entry.ts';
export { readTrustFile } from './trust/read.ts';
export type { Progress, VerifyOptions } from './verifier.ts';
export { VERSION } from './version.ts';

// A later release may add codes, so to the library's users any string is one.
export type Check = result.Check<string>;
export type Omission = result.Omission<string>;
