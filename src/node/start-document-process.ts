import { fork } from 'node:child_process';
import type { Socket } from 'node:net';
import type { DocumentReply, DocumentWorker } from '../engine/document-queue.ts';
import { builtFile } from './built-files.ts';

export function startDocumentProcess(onReply: (reply: DocumentReply) => void): DocumentWorker {
  const child = fork(builtFile('lib/node/documents/main.cjs'), {
    execArgv: [],
    // Skip extra CA certificates and system fonts. The process uses neither, and loading them would slow its start.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, DISABLE_SYSTEM_FONTS_LOAD: '1' },
    serialization: 'advanced',
    stdio: ['pipe', 'ignore', 'ignore', 'ipc'],
  });
  child.on('message', onReply);
  child.on('error', () => undefined);
  // Windows has no signals, and gives a process that was killed the code 1.
  child.on('close', (code, signal) => {
    onReply({ type: 'lost', isOutOfMemory: signal === 'SIGKILL' || (process.platform === 'win32' && code === 1) });
  });
  // An idle child must not keep this process alive. While a job runs, its deadline timer does that.
  for (const handle of [child, child.channel, child.stdin as Socket | null]) handle?.unref();
  return { send: (job) => child.send(job), end: () => child.kill('SIGKILL') };
}
