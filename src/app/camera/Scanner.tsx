import { type ReactNode, useEffect, useState } from 'react';
import { openPicker } from '../browser/pickers.ts';
import { stopScanning } from '../state/scanning.ts';
import { Notice } from '../ui/Notice.tsx';
import { CameraControls } from './CameraControls.tsx';
import { SampleSealLink } from './SampleSealLink.tsx';
import { Viewfinder } from './Viewfinder.tsx';
import { type CameraProblem, rememberCamera, rememberedCamera } from './camera.ts';
import { useCamera } from './use-camera.ts';

/** An `Error` comes from the seal reader, and names a feature that this browser lacks. */
type Problem = CameraProblem | Error;

const PROBLEMS: Record<CameraProblem, string> = {
  insecure: 'Browsers allow the camera only on HTTPS pages, and this one is not.',
  denied: 'Sealcheck may not use the camera. You can allow it in this site’s settings in your browser.',
  'no-camera': 'No camera was found on this device.',
  busy: 'The camera could not be started. Another app may be using it.',
  'no-frames': 'The camera is on, but sends no picture.',
};

export function Scanner(): ReactNode {
  const [problem, setProblem] = useState<Problem>();
  return (
    <section className="scanner">
      <h1>Scan a seal</h1>
      {problem ? <ProblemNotice problem={problem} /> : <LiveCamera onProblem={setProblem} />}
      <div className="buttons">
        <button onClick={() => openPicker('photo')}>Take a photo</button>
        {problem && <button onClick={() => setProblem(undefined)}>Try again</button>}
        <button onClick={stopScanning} autoFocus>
          Close the camera
        </button>
      </div>
      <SampleSealLink />
    </section>
  );
}

function LiveCamera({ onProblem }: { onProblem: (problem: Problem) => void }): ReactNode {
  const [deviceId, setDeviceId] = useState(rememberedCamera);
  const camera = useCamera(deviceId);
  useEffect(() => {
    if (typeof camera === 'string') onProblem(camera);
  }, [camera, onProblem]);
  if (typeof camera !== 'object') return <Notice>Waiting for the camera. Its pictures stay on this device.</Notice>;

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

function ProblemNotice({ problem }: { problem: Problem }): ReactNode {
  if (problem instanceof Error) {
    return (
      <Notice tone="warning" code="camera-reader">
        The camera’s pictures cannot be read. {problem.message}
      </Notice>
    );
  }
  return (
    <Notice tone="warning" code={`camera-${problem}`}>
      {PROBLEMS[problem]} You can take a photo of the seal instead.
    </Notice>
  );
}
