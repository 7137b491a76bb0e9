import { type ReactNode, useState } from 'react';
import { pick } from '../check/pickers.ts';
import { Notice } from '../ui/Notice.tsx';
import { CameraControls } from './CameraControls.tsx';
import { Viewfinder } from './Viewfinder.tsx';
import { type CameraProblem, rememberCamera, rememberedCamera } from './camera.ts';
import { stopScanning } from './scanning.ts';
import { useCamera } from './use-camera.ts';

type Problem = CameraProblem | 'reader';

const PROBLEMS: Record<Problem, string> = {
  insecure: 'Browsers allow the camera only on HTTPS pages, and this one is not.',
  denied: 'Sealcheck may not use the camera. You can allow it in this site’s settings in your browser.',
  'no-camera': 'No camera was found on this device.',
  busy: 'The camera could not be started. Another app may be using it.',
  'no-frames': 'The camera is on, but sends no picture.',
  reader: 'The camera’s pictures cannot be read live in this browser.',
};

export function Scanner(): ReactNode {
  const [problem, setProblem] = useState<Problem>();
  return (
    <section className="scanner">
      <h1>Scan a seal</h1>
      {problem ? <Trouble problem={problem} /> : <LiveCamera onProblem={setProblem} />}
      <div className="buttons">
        <button onClick={() => pick('photo')}>Take a photo</button>
        {problem && <button onClick={() => setProblem(undefined)}>Try again</button>}
        <button onClick={stopScanning} autoFocus>
          Close the camera
        </button>
      </div>
    </section>
  );
}

function LiveCamera({ onProblem }: { onProblem: (problem: Problem) => void }): ReactNode {
  const [deviceId, setDeviceId] = useState(rememberedCamera);
  const camera = useCamera(deviceId);
  if (typeof camera === 'string') return <Trouble problem={camera} />;
  if (!camera) return <Notice>Waiting for the camera. Its pictures stay on this device.</Notice>;

  function choose(chosen: string): void {
    rememberCamera(chosen);
    setDeviceId(chosen);
  }
  return (
    <>
      <Viewfinder stream={camera.stream} onProblem={onProblem} />
      <CameraControls camera={camera} onChoose={choose} />
    </>
  );
}

function Trouble({ problem }: { problem: Problem }): ReactNode {
  return (
    <Notice tone="warning" code={`camera-${problem}`}>
      {PROBLEMS[problem]} You can take a photo of the seal instead.
    </Notice>
  );
}
