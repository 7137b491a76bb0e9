import { firstOfEach } from '../../../collections.ts';
import { quote } from '../../../encoding/wording.ts';
import type { SealcheckError } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import { missing } from '../../../report/checks.ts';
import type { CheckCode } from '../../../report/codes.ts';
import type { Check, Omission } from '../../../report/result.ts';
import type { Picture } from './reading.ts';

/** What kept a part of a file from being read. */
export interface Caveats {
  /** The parts that were skipped, to be listed under "not checked". They may hold a seal. */
  unread?: Omission[];
  /** Checks that keep every seal in the file from being VERIFIED, as a person may be shown something else. */
  gaps?: Check[];
}

/** What a picture or a document shows. */
export interface Shown extends Picture, Caveats {
  kind?: 'picture' | 'document';
  /** The error, if the file exceeds a limit. */
  refusal?: SealcheckError;
  /** It holds a QR code that is not a seal. */
  foreignCode?: boolean;
}

export const TAKE_A_SCREENSHOT = 'Take a screenshot of the seal that you see, and check that.';

/** The caveat for a kind of part that is never read. Many honest files have one, so it does not affect the verdict. */
export function skippedPartCaveats(code: CheckCode, message: string, { path }: EvidenceFile): Caveats {
  return { unread: [{ code, message, files: [path] }] };
}

/**
 * The caveat for a part that should have been read but was not, which prevents VERIFIED. `remedy` is a sentence that
 * tells the user what to do.
 */
export function failedPartCaveats(code: CheckCode, message: string, remedy: string, file: EvidenceFile): Caveats {
  return {
    ...skippedPartCaveats(code, message, file),
    gaps: [missing(code, message, { text: remedy, action: 'add-files' })],
  };
}

/**
 * The caveat for an animation's unread frames. It prevents VERIFIED only if the first frame shows a seal, so a spinner
 * does not affect the verdict.
 */
export function animationCaveats(file: EvidenceFile, showsSeal: boolean): Caveats {
  const message = `Only the first frame of the animation in ${quote(file.path)} was read.`;
  return showsSeal
    ? failedPartCaveats('seal.unread-frames', message, TAKE_A_SCREENSHOT, file)
    : skippedPartCaveats('seal.unread-frames', message, file);
}

/** Merges caveats, and removes those with the same message. */
export function allCaveats(parts: readonly Caveats[]): Required<Caveats> {
  return {
    unread: distinct(parts.flatMap(({ unread }) => unread ?? [])),
    gaps: distinct(parts.flatMap(({ gaps }) => gaps ?? [])),
  };
}

function distinct<T extends { message: string }>(items: T[]): T[] {
  return firstOfEach(items, ({ message }) => message);
}
