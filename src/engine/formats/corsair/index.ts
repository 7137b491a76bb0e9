import { lazy } from '../../lazy.ts';
import type { Format } from '../format.ts';
import { looksLikeCorsair } from './sniff.ts';

export const corsair: Format = {
  name: 'corsair',
  description: 'Corsair CPOEs',
  async examine(drop, context, earlier) {
    const promising = drop.candidates.filter((file) => looksLikeCorsair(file.headText));
    if (promising.length === 0) return { findings: [] };
    return (await lazy(import('./examine.ts'))).examineCorsair(promising, drop.candidates, context, earlier);
  },
};
