import type { Format } from '../format.ts';
import { sealedContent } from './content.ts';
import { recogniseSeals } from './examine.ts';

export const seal: Format = {
  name: 'seal',
  description: 'seals and their bundles',
  findContent: sealedContent,
  recognise: recogniseSeals,
};
