import { corsair } from './corsair/index.ts';
import { cose } from './cose/index.ts';
import type { Format } from './format.ts';
import { receiz } from './receiz/index.ts';
import { seal } from './seal/index.ts';
import { sigstore } from './sigstore/index.ts';
import { timestamp } from './timestamp/index.ts';
import { veridex } from './veridex/index.ts';

/** The order is that of a result's reports. No verdict depends on it. */
export const FORMATS: readonly Format[] = [seal, receiz, veridex, cose, corsair, sigstore, timestamp];
