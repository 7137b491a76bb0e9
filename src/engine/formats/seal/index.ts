import type { Format } from '../format.ts';
import { bundleContent } from './content.ts';
import { examineSeals } from './examine.ts';

export const seal: Format = {
  name: 'seal',
  description: 'seals and their bundles',
  findContent: bundleContent,
  examine: examineSeals,
};
