import { PlatformError } from './errors.ts';

/**
 * Wrap every `import()` in this. It turns a failure to load into a `PlatformError`, which would otherwise be reported
 * as a problem with the evidence.
 */
export function lazy<T>(loading: Promise<T>): Promise<T> {
  return loading.catch((cause: unknown) => {
    throw notLoaded(cause);
  });
}

export function notLoaded(cause: unknown): PlatformError {
  const reason = cause instanceof Error ? ` (${cause.message})` : '';
  return new PlatformError('unreadable', `A part of Sealcheck could not be loaded${reason}.`, { cause });
}
