import { lazy } from '../../lazy.ts';
import type { Format } from '../format.ts';
import { looksLikeCorsair } from './sniff.ts';

export const corsair: Format = {
  name: 'corsair',
  description: 'Corsair CPOEs',
  async recognise(drop, context) {
    const likelyFiles = drop.candidates.filter((file) => looksLikeCorsair(file.headText));
    if (likelyFiles.length === 0) return undefined;
    return (await lazy(import('./examine.ts'))).recogniseCorsair(likelyFiles, drop.candidates, context);
  },
};
