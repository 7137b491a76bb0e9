import { toSafeJson } from '../../engine/encoding/inert.ts';
import { quote } from '../../engine/encoding/wording.ts';
import { SealcheckError } from '../../engine/errors.ts';
import { type SignedFile, signFile } from '../issuing/sign-file.ts';
import { parseOptions } from './command.ts';
import { keyOptions } from './key-options.ts';
import { printLines } from './lines.ts';
import { progressLine } from './progress.ts';
import { deferSignals } from './signals.ts';

export const help = `Usage: sealcheck sign FILE --key KEY [--embed | --detached] [OPTIONS]

Writes FILE.cose, a COSE_Sign1 that a SCITT log can register. By default it signs the file's hash.

  --key KEY            The file of an Ed25519, P-256, P-384, P-521 or RSA private key
  --embed              Put the file inside the signature
  --detached           Sign the file's bytes themselves, and leave them out
  --chain FILE         The key's certificate and those above it, in PEM or DER. May be repeated
  --issuer NAME        Default: a did:x509 where the chain has an authority, else a did:jwk
  --subject NAME       What the statement is about. Default: the file's name
  --content-type TYPE  The file's media type. Default: application/octet-stream
  --json               Print what was done as JSON

SEALCHECK_KEY and SEALCHECK_PASSPHRASE are read as by "sealcheck seal".

The exit code is 0 when it is done, and 2 when it was refused. A refusal changes nothing.
`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseOptions(args, {
    key: { type: 'string' },
    embed: { type: 'boolean' },
    detached: { type: 'boolean' },
    chain: { type: 'string', multiple: true },
    issuer: { type: 'string' },
    subject: { type: 'string' },
    'content-type': { type: 'string' },
    json: { type: 'boolean' },
  });
  const [path, extra] = positionals;
  const { embed, detached, chain, issuer, subject } = values;
  if (!path || extra !== undefined) throw new SealcheckError('usage', 'sign needs one file.');
  if (embed && detached) throw new SealcheckError('usage', 'Give --embed or --detached, not both.');

  deferSignals();
  const progress = progressLine(process.stderr);
  const form = embed ? 'embedded' : detached ? 'detached' : 'hash';
  const options = {
    form,
    chain,
    issuer,
    subject,
    contentType: values['content-type'],
    onProgress: progress.show,
  } as const;
  const signed = await signFile(path, { ...options, ...keyOptions(values.key) }).finally(progress.clear);
  if (values.json) process.stdout.write(toSafeJson(signed));
  else printLines(describe(signed, path));
  return 0;
}

function describe(
  { path, form, algorithm, issuer, subject, issuedAt, fingerprint }: SignedFile,
  file: string,
): string[] {
  return [
    `Signed and verified ${quote(file)}.`,
    '',
    `  Signature   ${path}  (${form === 'embedded' ? 'the file is inside it' : 'hand it over with the file'})`,
    `  Issuer      ${issuer}`,
    `  Subject     ${subject}`,
    `  Time        ${issuedAt}`,
    `  Key         ${fingerprint}  (${algorithm})`,
  ];
}
