import { SealcheckError } from '../../engine/errors.ts';
import { startServer } from '../server/server.ts';
import { parseOptions } from './command.ts';

const DEFAULT_PORT = 8350;

export const help = `Usage: sealcheck serve [--port N]

Serves the app on this computer only. Files are checked in the browser.

  --port N   Default: ${DEFAULT_PORT}. With 0, any free port
`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseOptions(args, { port: { type: 'string', default: String(DEFAULT_PORT) } });
  if (positionals.length > 0) throw new SealcheckError('usage', `serve takes no "${positionals.join(' ')}".`);
  if (!/^\d+$/.test(values.port) || Number(values.port) > 65535) {
    throw new SealcheckError('usage', `--port needs a number from 0 to 65535, not "${values.port}".`);
  }
  const { url } = await startServer({ port: Number(values.port) });
  process.stdout.write(`Sealcheck is at ${url}\n`);
  return 0;
}
