import { useEffect, useState, useSyncExternalStore } from 'react';
import { type Camera, type CameraProblem, openCamera } from './camera.ts';

function onVisibilityChange(listener: () => void): () => void {
  document.addEventListener('visibilitychange', listener);
  return () => document.removeEventListener('visibilitychange', listener);
}

/** Holds the camera while the page is in view and the component is mounted. Undefined while it is being opened. */
export function useCamera(deviceId: string | undefined): Camera | CameraProblem | undefined {
  const hidden = useSyncExternalStore(onVisibilityChange, () => document.hidden);
  const [camera, setCamera] = useState<Camera | CameraProblem>();
  useEffect(() => {
    if (hidden) return;
    let wanted = true;
    const opening = openCamera(deviceId);
    void opening.then((opened) => {
      if (!wanted) return;
      setCamera(opened);
      if (typeof opened !== 'string') opened.track.addEventListener('ended', () => wanted && setCamera('no-frames'));
    });
    return () => {
      wanted = false;
      setCamera(undefined);
      // Permission may come only after the user has left.
      void opening.then((opened) => typeof opened !== 'string' && opened.track.stop());
    };
  }, [deviceId, hidden]);
  return camera;
}
