#!/usr/bin/env node
import { inert } from '../../engine/encoding/inert.ts';
import { SealcheckError, messageOf } from '../../engine/errors.ts';
import { VERSION } from '../../engine/version.ts';
import { tuneForShortRun } from '../short-run.ts';
import type { Command } from './command.ts';
import * as verify from './verify.ts';

const EXIT_ERROR = 2;

const COMMANDS = new Map<string, [summary: string, load: () => Promise<Command>]>([
  ['verify', ['Check files, folders or archives, and give a verdict', () => Promise.resolve(verify)]],
  ['keygen', ['Make a key for sealing and signing', () => import('./keygen.ts')]],
  ['seal', ['Seal a file, a folder or a run', () => import('./seal.ts')]],
  ['sign', ['Sign a file with COSE', () => import('./sign.ts')]],
  ['serve', ['Serve the app and the HTTP API', () => import('./serve.ts')]],
]);

const HELP = `Sealcheck verifies provenance evidence, offline.

Usage: sealcheck COMMAND [OPTIONS]

${[...COMMANDS].map(([name, [summary]]) => `  ${name.padEnd(8)} ${summary}`).join('\n')}

  --help     Show this, or after a command, that command's options
  --version  Show the version
`;

async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined) {
    process.stderr.write(HELP);
    return EXIT_ERROR;
  }
  if (['--help', '-h', 'help'].includes(name)) return args[0] === undefined ? show(HELP) : main([args[0], '--help']);
  if (['--version', '-v'].includes(name)) return show(`${VERSION}\n`);
  const command = await COMMANDS.get(name)?.[1]();
  if (!command) throw new SealcheckError('usage', `There is no command "${name}".`);
  const flags = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  return flags.includes('--help') || flags.includes('-h') ? show(command.help) : command.run(args);
}

function show(text: string): number {
  process.stdout.write(text);
  return 0;
}

tuneForShortRun();
// resvg's loader reads these globals, which makes Node load its whole HTTP client. The command never fetches.
for (const name of ['Request', 'Response']) Reflect.deleteProperty(globalThis, name);

// A reader such as `head` may close the pipe early. The exit code must still be the verdict's.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(EXIT_ERROR);
});
// Ignore errors on standard error, which carries no verdict. An unhandled one would exit with 1, which means INVALID.
process.stderr.on('error', () => undefined);

// Set first, so that a process which ends for any other reason than a finished command never reports success.
process.exitCode = EXIT_ERROR;
main(process.argv.slice(2)).then(
  (code) => (process.exitCode = code),
  (error: unknown) => {
    const hint = error instanceof SealcheckError && error.code === 'usage' ? ' See "sealcheck --help".' : '';
    process.stderr.write(`sealcheck: ${inert(messageOf(error))}${hint}\n`);
  },
);
