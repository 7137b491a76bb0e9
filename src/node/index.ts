// The `sealcheck/node` entry.
export * from './library.ts';
export { type VerifyPathsOptions, verifyPaths } from './verify-paths.ts';
