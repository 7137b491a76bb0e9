import type { ReactNode } from 'react';
import { missingFeatures } from '../../worker/bridge.ts';
import { Notice } from '../ui/Notice.tsx';

const MISSING = missingFeatures();

/** Says what this browser cannot check, before anyone tries. */
export function MissingFeatures(): ReactNode {
  return MISSING.map(({ name, advice }) => (
    <Notice key={name} tone="warning" code={`missing-${name}`}>
      {advice}
    </Notice>
  ));
}
