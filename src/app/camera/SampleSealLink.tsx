import type { ReactNode } from 'react';
import { PAGES } from '../state/route.ts';

export function SampleSealLink(): ReactNode {
  return (
    <p className="hint">
      No seal at hand? <a href={PAGES.sample}>Show a sample seal to scan</a>
    </p>
  );
}
