import type { Format } from '../format.ts';
import { bundleContent } from './content.ts';
import { recogniseSeals } from './examine.ts';

export const seal: Format = {
  name: 'seal',
  description: 'seals and their bundles',
  findContent: bundleContent,
  recognise: recogniseSeals,
};
