import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { toSafeJson } from '../../engine/encoding/inert.ts';
import { count, quote, quoteAll } from '../../engine/encoding/wording.ts';
import { SealcheckError } from '../../engine/errors.ts';
import { type SealedRun, type StartedRun, sealRun, startRun } from '../issuing/seal-run.ts';
import { type StandaloneSeal, sealFile, sealFolder } from '../issuing/seal-standalone.ts';
import { parseOptions } from './command.ts';
import { keyOptions } from './key-options.ts';
import { printLines } from './lines.ts';
import { progressLine } from './progress.ts';
import { deferSignals } from './signals.ts';

export const help = `Usage: sealcheck seal FILE --key KEY [OPTIONS]           Writes FILE.seal.svg
       sealcheck seal DIR --whole --key KEY [OPTIONS]    Writes DIR.seal.svg
       sealcheck seal DIR --key KEY [OPTIONS]            Writes DIR/seal
       sealcheck seal DIR --start [--run-id ID] [--follow-links] [--json]

Without --whole, DIR is a run: its inputs/, results/ and run_manifest.json are sealed.

  --key KEY       The file of an Ed25519 private key, from "sealcheck keygen" or openssl
  --whole         Seal every file in DIR, whatever its layout, and write nothing inside it
  --run-id ID     The seal's name, up to 60 bytes. Default: the manifest's run_id, else that of FILE or DIR
  --parent SEAL   An earlier run that this one builds on: its folder, archive or picture. May be repeated
  --follow-links  Seal what links point to, even outside DIR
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
    whole: { type: 'boolean' },
    'follow-links': { type: 'boolean' },
    start: { type: 'boolean' },
    json: { type: 'boolean' },
  });
  const [path, extra] = positionals;
  if (!path || extra !== undefined) throw new SealcheckError('usage', 'seal needs one file or folder.');
  const isFile = await stat(path).then(
    (stats) => !stats.isDirectory(),
    () => false,
  );
  if (values.start && values.parent) {
    throw new SealcheckError('usage', 'Give --parent when the run is sealed, not with --start.');
  }
  if (values.start && (isFile || values.whole)) {
    throw new SealcheckError(
      'usage',
      '--start records the inputs of a run’s folder. A file or a --whole folder has none.',
    );
  }

  deferSignals();
  const progress = progressLine(process.stderr);
  const options = { runId: values['run-id'], followLinks: values['follow-links'], onProgress: progress.show };
  const seal = isFile ? sealFile : values.whole ? sealFolder : sealRun;
  const work: Promise<StartedRun | SealedRun | StandaloneSeal> = values.start
    ? startRun(path, options)
    : seal(path, { ...options, ...keyOptions(values.key), parents: values.parent });
  const done = await work.finally(progress.clear);
  if (values.json) process.stdout.write(toSafeJson(done));
  else if (!('sealId' in done)) printLines(describeStarted(done));
  else printLines('path' in done ? describeStandalone(done) : describeSealed(done, path));
  return 0;
}

function describeStarted({ runId, inputs }: StartedRun): string[] {
  return [`Started ${quote(runId)}: ${count(inputs, 'input')} recorded. The run is PENDING until it is sealed.`];
}

function describeSealed(sealed: SealedRun, folder: string): string[] {
  const { runId, inputs, outputs, notSealed } = sealed;
  return [
    `Sealed and verified ${quote(runId)}: ${count(inputs, 'input')}, ${count(outputs, 'output')} and the manifest.`,
    ...detailsOf(sealed),
    `  Picture     ${join(folder, 'seal', 'seal.svg')} and seal.png`,
    ...(notSealed.length > 0 ? [`  Not sealed  ${quoteAll(notSealed)} (outside inputs/ and results/)`] : []),
  ];
}

function describeStandalone(sealed: StandaloneSeal): string[] {
  const { runId, outputs, path } = sealed;
  return [
    `Sealed and verified ${quote(runId)}: ${count(outputs, 'file')}.`,
    ...detailsOf(sealed),
    `  Picture     ${path}  (hand it over with what it seals)`,
  ];
}

function detailsOf({ sealId, issuedAt, fingerprint, parents }: SealedRun | StandaloneSeal): string[] {
  return [
    '',
    `  Seal        ${sealId}`,
    `  Time        ${issuedAt}`,
    `  Key         ${fingerprint}`,
    ...parents.map((parent) => `  Builds on   ${quote(parent.runId)}, sealed by the key ${parent.fingerprint}`),
  ];
}
