// The worker in which documents are read. The thread that started it ends it when its time is up.
import type { DocumentReply } from '../engine/document-queue.ts';
import { answerJob } from '../engine/formats/seal/sightings/document-worker.ts';
import type { DocumentJob } from '../engine/platform.ts';
import { type WasmUrls, platformWith } from './local-platform.ts';

const reply = (message: DocumentReply): void => postMessage(message);

addEventListener('message', ({ data }: MessageEvent<{ job: DocumentJob; wasmUrls: WasmUrls }>) => {
  void answerJob(data.job, platformWith(data.wasmUrls), reply);
});
reply({ type: 'started' });
