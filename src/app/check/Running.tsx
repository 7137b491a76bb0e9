import type { ReactNode } from 'react';
import type { Progress } from '../../engine/index.ts';
import { formatSize } from '../ui/format.ts';
import { cancelCheck } from './checking.ts';

export function Running({ progress }: { progress: Progress | undefined }): ReactNode {
  const reading = progress && progress.done < progress.total ? progress : undefined;
  return (
    <section className="card running">
      <h1>Checking…</h1>
      <progress aria-label="Bytes read" value={reading?.done} max={reading?.total} />
      <p className="quiet">
        {reading ? `${formatSize(reading.done)} of ${formatSize(reading.total)} read` : 'On this device only'}
      </p>
      <button onClick={cancelCheck}>Cancel</button>
    </section>
  );
}
