import type { Format } from '../format.ts';
import { recogniseSeals } from './examine.ts';
import { sealedContent } from './sealed-content.ts';

export const seal: Format = {
  name: 'seal',
  description: 'seals and their bundles',
  findContent: sealedContent,
  recognise: recogniseSeals,
};
