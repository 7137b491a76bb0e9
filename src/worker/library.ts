// The `sealcheck` entry in a browser. Call it from a worker, to keep the page responsive.
import type { Input, Result, VerifyOptions } from '../engine/index.ts';
import { lazy } from '../engine/lazy.ts';
import type { Platform } from '../engine/platform.ts';
import { Verifier } from '../engine/verifier.ts';
import { browserPlatform } from './platform.ts';

export * from '../engine/index.ts';

let platform: Platform | undefined;
let copyUrl: string | undefined;

/**
 * The document worker's URL. Some bundlers do not emit a file that is referenced only by URL, so the fallback is a blob
 * URL made from a bundled copy of its source.
 */
async function documentWorkerUrl(): Promise<string> {
  const url = new URL('document-worker.js', import.meta.url);
  const response = url.origin === location.origin ? await fetch(url).catch(() => undefined) : undefined;
  if (response?.ok && response.headers.get('Content-Type')?.includes('javascript')) return url.href;
  const { default: text } = await lazy(import('virtual:document-worker-text'));
  return (copyUrl ??= URL.createObjectURL(new Blob([text], { type: 'text/javascript' })));
}

/** Verifies files that were supplied together. Rejects with a `SealcheckError` only where no verdict can be given. */
export function verify(inputs: readonly Input[], options: VerifyOptions = {}): Promise<Result> {
  platform ??= browserPlatform(documentWorkerUrl);
  return new Verifier(platform).verify(inputs, { ...options, at: options.at ?? new Date() });
}
