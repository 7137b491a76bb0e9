import { MalformedError } from '../../errors.ts';

/** A file that may well be whole, but that cannot be opened here. `remedy` is a sentence that says what to do. */
export class UnsupportedError extends MalformedError {
  readonly remedy: string;

  constructor(message: string, remedy: string) {
    super(message);
    this.remedy = remedy;
  }
}

export function passwordError(): UnsupportedError {
  return new UnsupportedError(
    'it is protected by a password',
    'Open it with its password, then save a copy without one or take a screenshot of the seal, and add that.',
  );
}
