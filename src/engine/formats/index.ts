import { corsair } from './corsair/index.ts';
import { cose } from './cose/index.ts';
import type { Format } from './format.ts';
import { receiz } from './receiz/index.ts';
import { seal } from './seal/index.ts';
import { veridex } from './veridex/index.ts';

/** Formats that guess at their companions go last, when the others have taken their own files. */
export const FORMATS: readonly Format[] = [seal, receiz, veridex, cose, corsair];
