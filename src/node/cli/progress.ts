import type { Progress } from '../../engine/index.ts';

const INTERVAL_MS = 150;
const CLEAR_LINE = '\r\x1b[2K';

/** A progress line that is redrawn in place. It is shown only on a terminal, and not for small or quick checks. */
export function progressLine(terminal: NodeJS.WriteStream): { show: (progress: Progress) => void; clear: () => void } {
  let lastDrawn = performance.now();
  let visible = false;
  const megabytes = (bytes: number): string => Math.round(bytes / 1e6).toLocaleString('en');
  return {
    show({ done, total, page }) {
      if (!terminal.isTTY || (total < 1e6 && !page) || performance.now() - lastDrawn < INTERVAL_MS) return;
      lastDrawn = performance.now();
      visible = true;
      const bytes = `${Math.floor((100 * done) / total)}% (${megabytes(done)} of ${megabytes(total)} MB)`;
      terminal.write(`${CLEAR_LINE}Checking: ${page ? `page ${page.number} of ${page.count}` : bytes}`);
    },
    clear() {
      if (visible) terminal.write(CLEAR_LINE);
    },
  };
}
