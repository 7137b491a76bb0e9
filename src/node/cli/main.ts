#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { inert } from '../../engine/encoding/inert.ts';
import { SealcheckError, messageOf } from '../../engine/errors.ts';
import { VERSION } from '../../engine/version.ts';
import type { Command } from './command.ts';

const EXIT_ERROR = 2;

const COMMANDS = new Map<string, [summary: string, load: () => Promise<Command>]>([
  ['verify', ['Check files, folders or archives, and give a verdict', () => import('./verify.ts')]],
  ['keygen', ['Make a key for sealing', () => import('./keygen.ts')]],
  ['seal', ['Sign a run’s folder, and draw its seal', () => import('./seal.ts')]],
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

// By default V8 optimises most of the picture readers' WebAssembly, which costs a short command more than it saves.
setFlagsFromString('--wasm-tiering-budget=200000000');

// A reader such as `head` may close the pipe early. The exit code must still be the verdict's.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(EXIT_ERROR);
});
// Nothing that decides goes to standard error, and an unhandled failure there would exit with 1, which means INVALID.
process.stderr.on('error', () => undefined);

// Set first, so that a process which ends for any other reason than a finished command never reports success.
process.exitCode = EXIT_ERROR;
try {
  process.exitCode = await main(process.argv.slice(2));
} catch (error) {
  const hint = error instanceof SealcheckError && error.code === 'usage' ? ' See "sealcheck --help".' : '';
  process.stderr.write(`sealcheck: ${inert(messageOf(error))}${hint}\n`);
}
