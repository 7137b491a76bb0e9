import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { ScanView } from '../../worker/scan.ts';
import { addEvidence } from '../state/evidence.ts';
import { stopScanning } from '../state/scanning.ts';
import { Mark } from '../ui/Mark.tsx';
import { scanLoop } from './scan-loop.ts';

const ADVICE = {
  search: 'Point the camera at the seal.',
  foreign: 'That QR code is not a seal. Sealcheck does not open it.',
  closer: 'Move closer.',
  steadier: 'Hold steadier, and let the camera focus.',
  'more-light': 'It needs more light.',
  'whole-ring': 'Show the whole ring.',
};

interface Props {
  stream: MediaStream;
  onProblem: (problem: 'no-frames' | Error) => void;
}

export function Viewfinder({ stream, onProblem }: Props): ReactNode {
  const video = useRef<HTMLVideoElement>(null);
  const [view, setView] = useState<ScanView>();
  useEffect(() => {
    if (!video.current) return;
    video.current.srcObject = stream;
    const leaving = new AbortController();
    const onView = (next: ScanView): void => {
      setView(next);
      if (!next.picture) return;
      leaving.abort();
      addEvidence([{ path: 'Camera scan.png', data: next.picture }]);
      stopScanning();
    };
    scanLoop(video.current, leaving.signal, onView).then(
      (problem) => problem && onProblem(problem),
      (error: unknown) => leaving.signal.aborted || onProblem(error as Error),
    );
    return () => leaving.abort();
  }, [stream, onProblem]);

  const [seal] = view?.seals ?? [];
  const advice = !seal && view?.foreignCode ? 'foreign' : (view?.advice ?? 'search');
  return (
    <>
      <div className="viewfinder">
        <video ref={video} autoPlay muted playsInline aria-label="The camera’s view" />
        {view && (
          <svg viewBox={`0 0 ${view.width} ${view.height}`} aria-hidden="true">
            {view.seals.map(({ outline, barcode, ring }, index) => (
              <polygon
                key={index}
                className={barcode || ring ? 'reading' : undefined}
                points={outline.map(({ x, y }) => `${x},${y}`).join(' ')}
              />
            ))}
          </svg>
        )}
      </div>
      <div className="scan-status">
        <p role="status" data-advice={advice}>
          {ADVICE[advice]}
        </p>
        <Channel name="Barcode" read={seal?.barcode} />
        <Channel name="Ring" read={seal?.ring} />
      </div>
    </>
  );
}

function Channel({ name, read }: { name: string; read: boolean | undefined }): ReactNode {
  return (
    <Mark
      icon={read ? 'tick' : 'bar'}
      tone={read ? 'good' : 'plain'}
      word={`${name} ${read ? 'read' : 'not read yet'}`}
    />
  );
}
