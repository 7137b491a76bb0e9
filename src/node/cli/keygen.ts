import { SealcheckError } from '../../engine/errors.ts';
import { generateKeyFiles } from '../issuing/keys.ts';
import { parseOptions } from './command.ts';
import { printLines } from './lines.ts';
import { deferSignals } from './signals.ts';

export const help = `Usage: sealcheck keygen NAME

Makes an Ed25519 key for sealing, and prints its fingerprint. It never overwrites a file.

  NAME.key   The private key (PKCS #8), which only you can read. Keep it secret
  NAME.pub   The public key (SPKI), for whoever checks your seals
`;

export async function run(args: string[]): Promise<number> {
  const [name, extra] = parseOptions(args, {}).positionals;
  if (!name || /[\\/]$/.test(name) || extra !== undefined) {
    throw new SealcheckError('usage', 'keygen needs one name for the key’s files, such as "sealcheck keygen lab".');
  }
  deferSignals();
  const { privateKeyPath, publicKeyPath, fingerprint } = await generateKeyFiles(name);
  printLines([
    `Private key  ${privateKeyPath}  (keep it secret, and outside the folders that you seal)`,
    `Public key   ${publicKeyPath}  (give it to whoever checks your seals)`,
    `Fingerprint  ${fingerprint}`,
  ]);
  return 0;
}
