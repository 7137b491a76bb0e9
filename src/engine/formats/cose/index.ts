import { lazy } from '../../lazy.ts';
import type { Format } from '../format.ts';
import { signedArchives } from './file-names.ts';
import { mayBeCose } from './sniff.ts';

export const cose: Format = {
  name: 'cose',
  description: 'COSE signatures with their receipts',
  findContent: signedArchives,
  async recognise(drop, context) {
    const files = drop.candidates.filter(mayBeCose);
    return files.length === 0 ? undefined : (await lazy(import('./examine.ts'))).recogniseCose(files, context);
  },
};
