// The library's public API, except for `verify`, which the Node and browser entries each add.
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

// The public types allow any string as a code, because a later release may add codes.
export type Check = result.Check<string>;
export type Omission = result.Omission<string>;
