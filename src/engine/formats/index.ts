import { corsair } from './corsair/index.ts';
import { cose } from './cose/index.ts';
import type { Format } from './format.ts';
import { receiz } from './receiz/index.ts';
import { seal } from './seal/index.ts';
import { sigstore } from './sigstore/index.ts';
import { timestamp } from './timestamp/index.ts';
import { veridex } from './veridex/index.ts';

/** All formats. Their order sets the order of a result's reports, and never affects a verdict. */
export const FORMATS: readonly Format[] = [seal, receiz, veridex, cose, corsair, sigstore, timestamp];
