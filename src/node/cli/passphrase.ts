import { createInterface } from 'node:readline/promises';
import { SealingError } from '../issuing/errors.ts';

/** From the environment, or else from the terminal. It is never an argument, which other users could see. */
export async function askPassphrase(): Promise<string | undefined> {
  if (process.env.SEALCHECK_PASSPHRASE !== undefined) return process.env.SEALCHECK_PASSPHRASE;
  if (!process.stdin.isTTY) {
    throw new SealingError('bad-key', 'The key is encrypted. Put its passphrase in SEALCHECK_PASSPHRASE.');
  }
  // With no output stream, nothing that is typed is shown.
  const terminal = createInterface({ input: process.stdin, terminal: true });
  process.stderr.write('Passphrase for the key: ');
  try {
    for await (const line of terminal) return line;
    return undefined;
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}
