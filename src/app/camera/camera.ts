// Opening a camera, and what its track can do.
export type CameraProblem = 'insecure' | 'denied' | 'no-camera' | 'busy' | 'no-frames';

export interface Camera {
  stream: MediaStream;
  track: MediaStreamTrack;
  /** Every camera on the device. Their names are known only once one is open. */
  devices: MediaDeviceInfo[];
  torch: boolean;
  zoom: { min: number; max: number; step: number } | undefined;
}

/** The DOM's types lack the members that the Image Capture standard adds. */
interface Controls {
  torch?: boolean;
  zoom?: number;
  focusMode?: string;
}

const STORAGE_KEY = 'sealcheck-camera';
/** A seal has 128 modules across, so every pixel counts. */
const RESOLUTION = { width: { ideal: 2560 }, height: { ideal: 1440 } };

export function rememberedCamera(): string | undefined {
  try {
    return localStorage.getItem(STORAGE_KEY) ?? undefined;
  } catch {
    return undefined;
  }
}

export function rememberCamera(deviceId: string): void {
  try {
    localStorage.setItem(STORAGE_KEY, deviceId);
  } catch {
    // The choice then holds for this scan alone.
  }
}

export async function openCamera(deviceId: string | undefined): Promise<Camera | CameraProblem> {
  if (!isSecureContext) return 'insecure';
  if (!('mediaDevices' in navigator)) return 'no-camera';
  let stream: MediaStream;
  try {
    const which = deviceId ? { deviceId: { exact: deviceId } } : { facingMode: { ideal: 'environment' } };
    stream = await navigator.mediaDevices.getUserMedia({ video: { ...RESOLUTION, ...which } });
  } catch (error) {
    const { name } = error as DOMException;
    if (['NotAllowedError', 'SecurityError', 'NotSupportedError'].includes(name)) return 'denied';
    // The remembered camera may be gone.
    if (deviceId) return openCamera(undefined);
    return ['NotReadableError', 'AbortError'].includes(name) ? 'busy' : 'no-camera';
  }
  const [track] = stream.getVideoTracks();
  if (!track) return 'no-camera';
  const capabilities = ('getCapabilities' in track ? track.getCapabilities() : {}) as Partial<
    Pick<Camera, 'torch' | 'zoom'>
  >;
  const all = await navigator.mediaDevices.enumerateDevices().catch(() => []);
  void applyControls(track, { focusMode: 'continuous' });
  return {
    stream,
    track,
    devices: all.filter(({ kind }) => kind === 'videoinput'),
    torch: Boolean(capabilities.torch),
    zoom: capabilities.zoom,
  };
}

/** A control that the camera refuses is left as it was. */
export async function applyControls(track: MediaStreamTrack, controls: Controls): Promise<void> {
  const advanced = [controls as MediaTrackConstraintSet];
  await track.applyConstraints({ ...RESOLUTION, advanced }).catch(() => undefined);
}
