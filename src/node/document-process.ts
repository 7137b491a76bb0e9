// The process in which documents are read. A thread would not do: it cannot be terminated during a call to the native
// canvas, and its memory limit does not count pixels or WebAssembly.
import { Worker } from 'node:worker_threads';
import type { DocumentReply } from '../engine/document-queue.ts';
import { answerJob } from '../engine/formats/seal/sightings/document-worker.ts';
import { limitOf } from '../engine/limits.ts';
import type { DocumentJob } from '../engine/platform.ts';
import { builtFile } from './built-files.ts';
import { nodePlatform } from './platform.ts';
import { tuneForShortRun } from './short-run.ts';

const MAX_BYTES = limitOf('documentMegabytes') * 1e6;

function reply(message: DocumentReply): void {
  // Ask to be replaced if much memory is in use: WebAssembly never frees it, and the next document needs the full
  // limit.
  const isFull = message.type === 'answer' && process.memoryUsage.rss() > MAX_BYTES / 3;
  process.send?.(isFull ? { ...message, isSpent: true } : message);
}

tuneForShortRun();
new Worker(builtFile('lib/node/watchdog.js'), { workerData: MAX_BYTES });
// When a drawing fails, pdf.js also rejects a promise that nothing waits for.
process.on('unhandledRejection', (reason) => console.warn(reason));
process.on('message', (job: DocumentJob) => void answerJob(job, nodePlatform, reply));
reply({ type: 'started' });
