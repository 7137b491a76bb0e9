// The `sealcheck/node` entry.
export { SealingError, type SealingErrorCode } from './issuing/errors.ts';
export { type KeyFiles, generateKeyFiles } from './issuing/keys.ts';
export {
  type IssuedSeal,
  type SealOptions,
  type SealedRun,
  type StartOptions,
  type StartedRun,
  sealRun,
  startRun,
} from './issuing/seal-run.ts';
export { type StandaloneSeal, sealFile, sealFolder } from './issuing/seal-standalone.ts';
export { type SignOptions, type SignedFile, signFile } from './issuing/sign-file.ts';
export * from './library.ts';
export { type VerifyPathsOptions, verifyPaths } from './verify-paths.ts';
