import { type ReactNode, useState } from 'react';
import { type Camera, applyControls } from './camera.ts';

export function CameraControls({
  camera,
  onChoose,
}: {
  camera: Camera;
  onChoose: (deviceId: string) => void;
}): ReactNode {
  const { track, devices, torch, zoom } = camera;
  const [controls, setControls] = useState<{ torch?: boolean; zoom?: number }>({});
  // New constraints replace the old, so send all of the controls with each change.
  function change(changes: typeof controls): void {
    setControls({ ...controls, ...changes });
    void applyControls(track, { ...controls, ...changes });
  }
  return (
    <div className="form camera-controls">
      {devices.length > 1 && (
        <label>
          Camera
          <select value={track.getSettings().deviceId} onChange={({ target }) => onChoose(target.value)}>
            {devices.map(({ deviceId, label }, index) => (
              <option key={deviceId} value={deviceId}>
                {label || `Camera ${index + 1}`}
              </option>
            ))}
          </select>
        </label>
      )}
      {zoom && (
        <label>
          Zoom
          <input
            type="range"
            {...zoom}
            value={controls.zoom ?? Math.max(1, zoom.min)}
            onChange={({ target }) => change({ zoom: target.valueAsNumber })}
          />
        </label>
      )}
      {torch && (
        <button aria-pressed={controls.torch ?? false} onClick={() => change({ torch: !controls.torch })}>
          Torch
        </button>
      )}
    </div>
  );
}
