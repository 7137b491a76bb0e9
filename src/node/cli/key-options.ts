import { createInterface } from 'node:readline/promises';
import { utf8 } from '../../engine/encoding/bytes.ts';
import { SealcheckError } from '../../engine/errors.ts';
import { SealingError } from '../issuing/errors.ts';
import type { Passphrase } from '../issuing/keys.ts';

/** The key from --key or else from the environment, and a function that gets its passphrase. */
export function keyOptions(path: string | undefined): { key: string | Uint8Array; passphrase: Passphrase } {
  const text = process.env.SEALCHECK_KEY;
  const key = path ?? (text ? utf8(text) : undefined);
  if (key !== undefined) return { key, passphrase: askPassphrase };
  throw new SealcheckError('usage', 'Name the private key’s file with --key, or put the key in SEALCHECK_KEY.');
}

/** From the environment, or else from the terminal. It is never an argument, which other users could see. */
async function askPassphrase(): Promise<string | undefined> {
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
