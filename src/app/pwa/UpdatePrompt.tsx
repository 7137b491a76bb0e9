import type { ReactNode } from 'react';
import { checking } from '../state/checking.ts';
import { useStore } from '../state/store.ts';
import { Notice } from '../ui/Notice.tsx';
import { applyUpdate, updates } from './updates.ts';

/** It waits for a running check to end, and never reloads unasked. */
export function UpdatePrompt(): ReactNode {
  const { updateReady } = useStore(updates);
  const { outcome } = useStore(checking);
  if (!updateReady || outcome.status === 'running') return null;
  return (
    <Notice>
      <span>A new version is ready. Updating clears this page, and keeps your trusted keys.</span>
      <button onClick={applyUpdate}>Update</button>
      <button onClick={() => updates.set({ updateReady: false })}>Later</button>
    </Notice>
  );
}
