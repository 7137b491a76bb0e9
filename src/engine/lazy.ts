import { PlatformError } from './errors.ts';

/** Wraps every `import()`. Left as it is, a module's failure to load would end up in a report on the evidence. */
export function lazy<T>(loading: Promise<T>): Promise<T> {
  return loading.catch((cause: unknown) => {
    throw notLoaded(cause);
  });
}

export function notLoaded(cause: unknown): PlatformError {
  const reason = cause instanceof Error ? ` (${cause.message})` : '';
  return new PlatformError('unreadable', `A part of Sealcheck could not be loaded${reason}.`, { cause });
}
