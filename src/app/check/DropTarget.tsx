import { type ReactNode, useEffect, useState } from 'react';
import type { NamedBlob } from '../../worker/api.ts';
import { fromTransfer } from '../browser/files.ts';

interface Props {
  label: string;
  onFiles: (files: Promise<NamedBlob[]>) => void;
}

function isTyping({ target }: Event): boolean {
  return target instanceof HTMLTextAreaElement || target instanceof HTMLInputElement;
}

/** Makes the whole window take drops and pastes. */
export function DropTarget({ label, onFiles }: Props): ReactNode {
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const listening = new AbortController();
    const options = { signal: listening.signal };
    const take = (event: Event, transfer: DataTransfer | null): void => {
      const hasFiles = transfer?.types.includes('Files');
      if (!transfer || (!hasFiles && (isTyping(event) || !transfer.getData('text/plain').trim()))) return;
      // Left to itself, the browser would open a dropped SVG or HTML file in place of the app.
      event.preventDefault();
      onFiles(fromTransfer(transfer));
    };
    const onDrag = (step: number) => (event: DragEvent) => {
      if (event.dataTransfer?.types.includes('Files')) setDepth((before) => Math.max(0, before + step));
    };
    addEventListener('dragenter', onDrag(1), options);
    addEventListener('dragleave', onDrag(-1), options);
    addEventListener('dragover', (event) => event.preventDefault(), options);
    addEventListener('drop', () => setDepth(0), options);
    addEventListener('drop', (event) => take(event, event.dataTransfer), options);
    addEventListener('paste', (event) => take(event, event.clipboardData), options);
    return () => listening.abort();
  }, [onFiles]);
  return depth > 0 && <div className="drop-veil">{label}</div>;
}
