import { corsair } from './corsair/index.ts';
import { cose } from './cose/index.ts';
import type { Format } from './format.ts';
import { receiz } from './receiz/index.ts';
import { seal } from './seal/index.ts';
import { veridex } from './veridex/index.ts';

/** Seals go first, as they fold each Office document into one file. Formats that guess at companions go last. */
export const FORMATS: readonly Format[] = [seal, receiz, veridex, cose, corsair];
