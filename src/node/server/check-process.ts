// Starts and ends a process that checks uploads. A thread would not do: ending one at the wrong moment, as when it is
// opening a zlib stream, makes Node abort the whole server.
import { type ChildProcess, fork } from 'node:child_process';
import { builtFile } from '../built-files.ts';
import { Problem } from './problem.ts';

const HEAP_MB = 2048;

/** The process emits `error` however it ends, so nothing waits for an answer that will not come. */
export function startCheckProcess(): ChildProcess {
  const child = fork(builtFile('lib/node/server/check-worker.js'), {
    execArgv: [`--max-old-space-size=${HEAP_MB}`],
    // The process makes no connections, and loading extra CA certificates would slow its start.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  return child.on('exit', (code, signal) => child.emit('error', exitError(code, signal)));
}

export async function endCheckProcess(child: ChildProcess): Promise<void> {
  const isRunning = child.pid !== undefined && child.kill('SIGKILL');
  if (isRunning) await new Promise((resolve) => child.once('exit', resolve));
}

function exitError(code: number | null, signal: NodeJS.Signals | null): Error {
  // Node aborts when its heap is full. Windows has no signals, and gives the code 134 for that.
  return signal === 'SIGABRT' || code === 134
    ? new Problem('limit', 'The check needs more memory than this server gives to one request.')
    : new Error(`The process of a check ended with ${String(signal ?? code)}.`);
}
