import type { Format } from '../format.ts';

export const corsair: Format = {
  name: 'corsair',
  description: 'Corsair CPOEs',
  examine: () => Promise.resolve({ findings: [] }),
};
