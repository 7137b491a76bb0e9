import type { Gleaner } from '../gleaner.ts';
import { looksLikeCorsair } from './sniff.ts';

export const corsair: Gleaner = {
  name: 'corsair',
  description: 'Corsair CPOEs',
  gleans: true,
  async examine(drop, context, claimed = () => false) {
    const promising = drop.candidates.filter((file) => looksLikeCorsair(file.headText));
    if (promising.length === 0) return { findings: [] };
    return (await import('./examine.ts')).examineCorsair(promising, drop.candidates, context, claimed);
  },
};
