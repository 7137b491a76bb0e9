import type { ReactNode } from 'react';
import { evidence, showSample } from '../state/evidence.ts';
import { withSampleKey } from '../state/samples.ts';
import { useStore } from '../state/store.ts';
import { Notice } from '../ui/Notice.tsx';

/** Anyone can copy the sample seal onto a document, so it never turns green by itself, and its key is not offered. */
export function SampleNotice(): ReactNode {
  const { additions } = useStore(evidence);
  const [item, another] = additions.flatMap(({ items }) => items);
  const picture = !another && item?.data.type.startsWith('image/') ? item : undefined;
  return (
    <Notice code="sample">
      <span>
        <strong>This is Sealcheck’s sample seal.</strong> It is for trying the app, and vouches for nothing real. If you
        found it on a document, someone copied it there.
      </span>
      {picture && (
        <button className="primary" onClick={() => showSample(withSampleKey(picture))}>
          Check it with the sample key
        </button>
      )}
    </Notice>
  );
}
