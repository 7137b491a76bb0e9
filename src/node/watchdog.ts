// A thread of the document process. It kills that process, even while the main thread is busy, if the process uses too
// much memory or its parent has exited.
import { read } from 'node:fs';
import { workerData } from 'node:worker_threads';

const CHECK_MS = 10;

function kill(): void {
  process.kill(process.pid, 'SIGKILL');
}

setInterval(() => process.memoryUsage.rss() > (workerData as number) && kill(), CHECK_MS);
// The parent writes nothing to standard input, so this read ends only when the parent does.
read(0, kill);
