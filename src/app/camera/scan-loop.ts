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
    const fresh = video.readyState >= video.HAVE_CURRENT_DATA && video.currentTime !== scannedAt;
    scannedAt = video.currentTime;
    const view = fresh ? await scan(() => createImageBitmap(video)).catch(skipMissingFrame) : undefined;
    if (!view) await pause();
    if (signal.aborted) return undefined;
    waitedMs = view ? 0 : waitedMs + POLL_MS;
    if (waitedMs > NO_FRAMES_MS) return 'no-frames';
    if (view) onView(view);
  }
}

/** Ignores the DOMException of a video that has just started and has no frame yet. The worker's errors are rethrown. */
function skipMissingFrame(error: unknown): undefined {
  if (!(error instanceof DOMException)) throw error;
}

function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, POLL_MS));
}
