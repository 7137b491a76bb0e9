import type { Format } from '../format.ts';
import { examineSeals } from './examine.ts';
import { bundleContent } from './run.ts';

export const seal: Format = {
  name: 'seal',
  description: 'seals and their bundles',
  findContent: (files) => Promise.resolve(bundleContent(files)),
  examine: examineSeals,
};
