import { scan } from '../../worker/bridge.ts';
import type { ScanView } from '../../worker/scan.ts';

const NO_FRAMES_MS = 6000;
const POLL_MS = 30;

/**
 * Reads frame after frame until `signal` aborts, or resolves to 'no-frames' where the camera gives none. A frame is
 * taken only once the worker is free, so it is always the newest and nothing queues.
 */
export async function scanLoop(
  video: HTMLVideoElement,
  signal: AbortSignal,
  onView: (view: ScanView) => void,
): Promise<'no-frames' | undefined> {
  let scannedAt = -1;
  let waitedMs = 0;
  for (;;) {
    const fresh =
      video.readyState >= video.HAVE_CURRENT_DATA && video.videoWidth > 0 && video.currentTime !== scannedAt;
    scannedAt = fresh ? video.currentTime : scannedAt;
    waitedMs = fresh ? 0 : waitedMs + POLL_MS;
    const view = await (fresh ? scan(() => createImageBitmap(video)) : pause());
    if (signal.aborted) return undefined;
    if (waitedMs > NO_FRAMES_MS) return 'no-frames';
    if (view) onView(view);
  }
}

function pause(): Promise<undefined> {
  return new Promise((resolve) => setTimeout(() => resolve(undefined), POLL_MS));
}
