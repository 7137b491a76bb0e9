import { join } from 'node:path';
import { utf8 } from '../../engine/encoding/bytes.ts';
import { toSafeJson } from '../../engine/encoding/inert.ts';
import { count, quote, quoteAll } from '../../engine/encoding/wording.ts';
import { SealcheckError } from '../../engine/errors.ts';
import { type SealedRun, type StartedRun, sealRun, startRun } from '../issuing/seal-run.ts';
import { parseOptions } from './command.ts';
import { printLines } from './lines.ts';
import { askPassphrase } from './passphrase.ts';
import { progressLine } from './progress.ts';
import { deferSignals } from './signals.ts';

export const help = `Usage: sealcheck seal DIR --key FILE [--run-id ID] [--parent SEAL]... [--json]
       sealcheck seal DIR --start [--run-id ID] [--json]

Signs DIR/inputs, DIR/results and DIR/run_manifest.json, and writes the seal to DIR/seal.

  --key FILE      An Ed25519 private key, from "sealcheck keygen" or openssl
  --run-id ID     The run's name, up to 60 bytes. Default: the manifest's run_id, else the folder's name
  --parent SEAL   An earlier run that this one builds on: its folder, archive or picture. May be repeated
  --start         Only record the inputs, before the run. Sealing then refuses if they have changed
  --json          Print what was done as JSON

Environment:
  SEALCHECK_KEY          The private key itself, in place of --key
  SEALCHECK_PASSPHRASE   For an encrypted key. At a terminal it is asked for otherwise

The exit code is 0 when it is done, and 2 when it was refused. A refusal changes nothing.
`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseOptions(args, {
    key: { type: 'string' },
    'run-id': { type: 'string' },
    parent: { type: 'string', multiple: true },
    start: { type: 'boolean' },
    json: { type: 'boolean' },
  });
  const [folder, extra] = positionals;
  if (!folder || extra !== undefined) throw new SealcheckError('usage', 'seal needs one folder: the run’s.');
  if (values.start && values.parent) {
    throw new SealcheckError('usage', 'Give --parent when the run is sealed, not with --start.');
  }

  deferSignals();
  const progress = progressLine(process.stderr);
  const options = { runId: values['run-id'], onProgress: progress.show };
  const work: Promise<StartedRun | SealedRun> = values.start
    ? startRun(folder, options)
    : sealRun(folder, {
        ...options,
        key: values.key ?? keyFromEnvironment(),
        passphrase: askPassphrase,
        parents: values.parent,
      });
  const done = await work.finally(progress.clear);
  if (values.json) process.stdout.write(toSafeJson(done));
  else printLines('sealId' in done ? describeSealed(done, folder) : describeStarted(done));
  return 0;
}

function keyFromEnvironment(): Uint8Array {
  const text = process.env.SEALCHECK_KEY;
  if (text) return utf8(text);
  throw new SealcheckError('usage', 'Name the private key’s file with --key, or put the key in SEALCHECK_KEY.');
}

function describeStarted({ runId, inputs }: StartedRun): string[] {
  return [`Started ${quote(runId)}: ${count(inputs, 'input')} recorded. The run is PENDING until it is sealed.`];
}

function describeSealed(sealed: SealedRun, folder: string): string[] {
  const { runId, sealId, issuedAt, fingerprint, inputs, outputs, parents, notSealed } = sealed;
  return [
    `Sealed and verified ${quote(runId)}: ${count(inputs, 'input')}, ${count(outputs, 'output')} and the manifest.`,
    '',
    `  Seal        ${sealId}`,
    `  Time        ${issuedAt}`,
    `  Key         ${fingerprint}`,
    ...parents.map((parent) => `  Builds on   ${quote(parent.runId)}, sealed by the key ${parent.fingerprint}`),
    `  Picture     ${join(folder, 'seal', 'seal.svg')} and seal.png`,
    ...(notSealed.length > 0 ? [`  Not sealed  ${quoteAll(notSealed)} (outside inputs/ and results/)`] : []),
  ];
}
