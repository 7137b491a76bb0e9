import type { Format } from '../format.ts';

export const cose: Format = {
  name: 'cose',
  description: 'COSE signatures with their receipts',
  examine: () => Promise.resolve({ findings: [] }),
};
