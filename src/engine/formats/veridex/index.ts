import type { Format } from '../format.ts';

export const veridex: Format = {
  name: 'veridex',
  description: 'VeridexCore receipts',
  examine: () => Promise.resolve({ findings: [] }),
};
