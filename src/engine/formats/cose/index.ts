import { lazy } from '../../lazy.ts';
import type { Format } from '../format.ts';
import { signedArchives } from './file-names.ts';
import { mayBeCose } from './sniff.ts';

export const cose: Format = {
  name: 'cose',
  description: 'COSE signatures with their receipts',
  findContent: signedArchives,
  async examine(drop, context, earlier) {
    const files = drop.candidates.filter(mayBeCose);
    return files.length === 0
      ? { findings: [] }
      : (await lazy(import('./examine.ts'))).examineCose(files, drop, context, earlier);
  },
};
