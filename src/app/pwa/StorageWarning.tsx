import type { ReactNode } from 'react';
import { type StorageStatus, settings } from '../state/settings.ts';
import { useStore } from '../state/store.ts';
import { Notice } from '../ui/Notice.tsx';

const UNTIL_CLOSED =
  'Checking still works, but changes to your keys and policy last only until you close this page. Export your keys to keep them.';

const WARNINGS: Partial<Record<StorageStatus, string>> = {
  unavailable: `This browser’s storage is unavailable. ${UNTIL_CLOSED}`,
  full: `This browser’s storage is full. ${UNTIL_CLOSED}`,
  newer:
    'Your keys and policy were stored by a newer Sealcheck, and are not in use here. Update or reload the app to use them.',
};

export function StorageWarning(): ReactNode {
  const { storage } = useStore(settings);
  const warning = WARNINGS[storage];
  return (
    warning && (
      <Notice tone="warning" code={`storage-${storage}`}>
        {warning}
      </Notice>
    )
  );
}
