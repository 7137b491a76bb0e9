import { lazy } from '../../lazy.ts';
import type { Format } from '../format.ts';

/** Every VeridexCore object has one of these members near its start. */
const MARKS = /"(?:receipt_id|receipt_digest|input_hash|entry_hash|event_hash|prev_hash|log_size)"/;

export const veridex: Format = {
  name: 'veridex',
  description: 'VeridexCore receipts',
  async recognise(drop, context) {
    const likelyFiles = drop.candidates.filter(({ headText: head }) => head.startsWith('{') && MARKS.test(head));
    if (likelyFiles.length === 0) return undefined;
    return (await lazy(import('./examine.ts'))).recogniseVeridex(likelyFiles, drop.candidates, context);
  },
};
