import { type SpawnSyncOptions, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** The built command: run `npm run build` first, as `npm test` does. */
export const COMMAND = fileURLToPath(new URL('../../dist/lib/node/cli/main.cjs', import.meta.url));

export function sealcheck(args: string[], options: SpawnSyncOptions = {}) {
  return spawnSync(process.execPath, [COMMAND, ...args], { ...options, encoding: 'utf8', maxBuffer: 1 << 28 });
}
