import type { ReactNode } from 'react';
import type { Progress } from '../../engine/index.ts';
import { inert } from '../../worker/bridge.ts';
import { cancelCheck } from '../state/checking.ts';
import { formatSize } from '../ui/format.ts';

export function Running({ progress }: { progress: Progress | undefined }): ReactNode {
  const { label, value, max, text } = describe(progress);
  return (
    <section className="card running">
      <h1>Checking…</h1>
      <progress aria-label={label} value={value} max={max} />
      <p className="quiet">{text}</p>
      <button onClick={cancelCheck}>Cancel</button>
    </section>
  );
}

function describe(progress: Progress | undefined): { label: string; text: string; value?: number; max?: number } {
  if (progress?.page) {
    const { path, number, count } = progress.page;
    return { label: 'Pages read', value: number - 1, max: count, text: `Page ${number} of ${count} in ${inert(path)}` };
  }
  const label = 'Bytes read';
  if (!progress || progress.done >= progress.total) return { label, text: 'On this device only' };
  const { done, total } = progress;
  return { label, value: done, max: total, text: `${formatSize(done)} of ${formatSize(total)} read` };
}
