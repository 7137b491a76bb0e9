// The `sealcheck` entry in Node.
import type { Input, Result, VerifyOptions } from '../engine/index.ts';
import { Verifier } from '../engine/verifier.ts';
import { nodePlatform } from './platform.ts';

export * from '../engine/index.ts';

/** Verifies files that were supplied together. Rejects with a `SealcheckError` only where no verdict can be given. */
export function verify(inputs: readonly Input[], options: VerifyOptions = {}): Promise<Result> {
  return new Verifier(nodePlatform).verify(inputs, { ...options, at: options.at ?? new Date() });
}
