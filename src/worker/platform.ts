import { type DocumentReply, documentQueue } from '../engine/document-queue.ts';
import type { Platform } from '../engine/platform.ts';
import { type WasmUrls, platformWith } from './local-platform.ts';

/** `workerUrl` gives the address of a script that runs `document-worker.ts`. */
export function browserPlatform(workerUrl: () => Promise<string>): Platform {
  const wasmUrls = findWasm();
  const readDocument = documentQueue(async (onReply) => {
    const worker = new Worker(await workerUrl(), { type: 'module', name: 'sealcheck-documents' });
    // Ignore messages with no `type`: pdf.js posts one of its own from any worker that loads it.
    worker.addEventListener('message', ({ data }: MessageEvent<DocumentReply>) => 'type' in data && onReply(data));
    worker.addEventListener('error', (event) => {
      event.preventDefault();
      onReply({ type: 'lost' });
    });
    return { send: (job) => worker.postMessage({ job, wasmUrls }), end: () => worker.terminate() };
  });
  return { ...platformWith(wasmUrls), readDocument };
}

/** Keep these as literal `new URL(…, import.meta.url)` expressions, which is the form that bundlers detect. */
function findWasm(): WasmUrls {
  return {
    zxing: new URL('zxing-wasm/reader/zxing_reader.wasm', import.meta.url).href,
    resvg: new URL('@resvg/resvg-wasm/index_bg.wasm', import.meta.url).href,
    jbig2: new URL('pdfjs-dist/wasm/jbig2.wasm', import.meta.url).href,
    openjpeg: new URL('pdfjs-dist/wasm/openjpeg.wasm', import.meta.url).href,
  };
}
