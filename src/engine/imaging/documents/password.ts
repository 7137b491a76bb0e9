import { UnsupportedError } from '../../errors.ts';

export function passwordError(): UnsupportedError {
  return new UnsupportedError(
    'it is protected by a password',
    'Open it with its password, then save a copy without one or take a screenshot of the seal, and add that.',
  );
}
