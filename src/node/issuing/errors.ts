import { messageOf } from '../../engine/errors.ts';

/** Why no key, seal or signature was made. The command exits with code 2 for each. */
export type SealingErrorCode =
  | 'bad-key'
  | 'key-exists'
  | 'bad-run'
  | 'bad-parent'
  | 'private-key'
  | 'bad-link'
  | 'name-clash'
  | 'already-started'
  | 'already-sealed'
  | 'already-signed'
  | 'bad-chain'
  | 'inputs-changed'
  | 'not-verified'
  | 'unwritable';

/** A refusal to make a key, a seal or a signature. The files are as they were before the call. */
export class SealingError extends Error {
  override readonly name = 'SealingError';
  readonly code: SealingErrorCode;

  constructor(code: SealingErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

const CAUSES: Record<string, string> = {
  EACCES: 'permission is denied',
  ENOENT: 'the folder for it is not there',
  ENAMETOOLONG: 'its name is too long',
  ENOSPC: 'the disk is full',
  ENOTEMPTY: 'another program wrote there in the meantime',
  EROFS: 'the disk is read-only',
};

export function unwritable(path: string, cause: unknown): SealingError {
  const reason = CAUSES[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
  return new SealingError('unwritable', `${path} cannot be written: ${reason}.`, { cause });
}
