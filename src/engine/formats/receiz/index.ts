import { mapConcurrently } from '../../collections.ts';
import { asMalformed } from '../../errors.ts';
import { lazy } from '../../lazy.ts';
import type { Format } from '../format.ts';
import { maybeSealed } from './sniff.ts';

export const receiz: Format = {
  name: 'receiz',
  description: 'Receiz files',
  async examine(drop, context) {
    const answers = await mapConcurrently(drop.candidates, (file) => maybeSealed(file).catch(asMalformed), 8);
    const files = drop.candidates.filter((_, index) => answers[index] === true);
    if (files.length === 0) return { findings: [] };
    const { examineReceiz } = await lazy(import('./examine.ts'));
    return { findings: await examineReceiz(files, drop, context) };
  },
};
