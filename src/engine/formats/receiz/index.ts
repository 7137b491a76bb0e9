import type { Format } from '../format.ts';

export const receiz: Format = {
  name: 'receiz',
  description: 'Receiz files',
  examine: () => Promise.resolve({ findings: [] }),
};
