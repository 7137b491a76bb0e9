import type { SealcheckError } from '../../../errors.ts';
import type { Omission } from '../../../report/result.ts';
import type { Picture, Reading } from './reading.ts';

/** What a picture or a document shows, with what kept all or part of it from being read. */
export interface Shown extends Picture {
  /** The limit that it is past. */
  refusal?: SealcheckError;
  /** The parts that were passed over. A seal may be in them. */
  unread?: Omission[];
  /** It holds a QR code that is not a seal. */
  foreignCode?: boolean;
}

/** Whether a second look at the same seal read nothing that the first did not. */
export function addsNothing(second: Reading, first: Reading): boolean {
  return (['barcode', 'ring'] as const).every((channel) => [undefined, first[channel]].includes(second[channel]));
}
