import { fromHex } from '../../engine/encoding/bytes.ts';
import { inert, toSafeJson } from '../../engine/encoding/inert.ts';
import { parseTime } from '../../engine/encoding/time.ts';
import { type ByteSource, type Result, SealcheckError, type Verdict, toCsv } from '../../engine/index.ts';
import type { Identity } from '../../engine/trust/readers/identity.ts';
import { STDIN, verifyArguments } from '../verify-paths.ts';
import { parseOptions } from './command.ts';
import { printBrief, printResult } from './print.ts';
import { progressLine } from './progress.ts';
import { savePayload } from './save-payload.ts';
import { withStdin } from './stdin.ts';

const EXIT_CODES: Record<Verdict, number> = {
  VERIFIED: 0,
  INVALID: 1,
  UNVERIFIED: 3,
  PENDING: 3,
  PARTIAL: 3,
  DENIED: 4,
};

const PRINTERS = { json: toSafeJson, brief: printBrief, csv: toCsv };

export const help = `Usage: sealcheck verify [--trust FILE]... [--policy FILE] [--strict] [--at TIME] [--aad HEX]
                        [--identity-issuer URL (--repository URL | --identity NAME)...]
                        [--json | --brief | --csv] PATH...

Checks the files, folders and archives as one drop. Nothing is trusted unless you name it.
In place of one PATH, trust file or policy, - reads standard input.

  --trust FILE         A public key, certificate, did.json, Sigstore root, identity file or trust export.
                       May be repeated. known:sigstore and known:receiz name those published roots
  --identity-issuer URL
                       Where a Sigstore signer logged in, such as https://token.actions.githubusercontent.com
                       Evidence from anywhere else is then DENIED
  --repository URL     With it, trust every workflow of this repository. May be repeated
  --identity NAME      With it, trust this e-mail address or workflow. May be repeated
  --policy FILE        Your rules: a Sealcheck policy, a JSON Schema allowlist or a Corsair policy
  --strict             DENIED unless the content was checked and every file is covered
  --at TIME            Judge at this time, such as 2026-01-31 or 2026-01-31T09:00:00Z. Default: now
  --aad HEX            External data that a COSE signature covers
  --json               Print the result as JSON
  --brief              Print one line for each report
  --csv                Print a header, and one row for each report
  --save-payload FILE  Write the payload that the evidence carries to a new file

Exit codes:
  0  VERIFIED
  1  INVALID
  2  A wrong call, an unreadable path, a bad trust or policy file, or input past a limit
  3  UNVERIFIED, PENDING or PARTIAL
  4  DENIED
`;

export async function run(args: string[]): Promise<number> {
  const { values, positionals } = parseOptions(args, {
    trust: { type: 'string', multiple: true },
    'identity-issuer': { type: 'string' },
    identity: { type: 'string', multiple: true },
    repository: { type: 'string', multiple: true },
    policy: { type: 'string' },
    strict: { type: 'boolean' },
    at: { type: 'string' },
    aad: { type: 'string' },
    'save-payload': { type: 'string' },
    json: { type: 'boolean' },
    brief: { type: 'boolean' },
    csv: { type: 'boolean' },
  });
  const [form, otherForm] = (['json', 'brief', 'csv'] as const).filter((name) => values[name]);
  if (otherForm) throw new SealcheckError('usage', 'Give only one of --json, --brief and --csv.');
  const at = convert(values.at, parseTime, '--at needs a time such as 2026-01-31 or 2026-01-31T09:00:00Z');
  const aad = convert(values.aad, fromHex, '--aad needs an even number of hex digits');

  const { trust, policy, strict } = values;
  const identities = identitiesOf(values['identity-issuer'], values.identity, values.repository);
  const piped = [...positionals, ...(trust ?? []), policy].filter((path) => path === STDIN).length;
  if (piped > 1) throw new SealcheckError('usage', 'Standard input can be read only once, so "-" may stand only once.');
  const progress = progressLine(process.stderr);
  const check = (stdin?: ByteSource): Promise<Result> =>
    verifyArguments(
      positionals,
      { trust, identities, policy, strict, at, aad, onProgress: progress.show },
      stdin,
    ).finally(progress.clear);
  const result = await (piped ? withStdin(check) : check());
  const colour = process.stdout.isTTY && process.stdout.hasColors();
  process.stdout.write((form ? PRINTERS[form] : printResult)(result, colour));
  const target = values['save-payload'];
  if (target !== undefined) process.stderr.write(`${inert(await savePayload(result, target))}\n`);
  return EXIT_CODES[result.verdict];
}

function identitiesOf(issuer: string | undefined, subjects: string[] = [], repositories: string[] = []): Identity[] {
  const names = [...subjects.map((subject) => ({ subject })), ...repositories.map((repository) => ({ repository }))];
  if (issuer === undefined && names.length === 0) return [];
  if (issuer && names.length > 0) return names.map((name) => ({ issuer, ...name }));
  throw new SealcheckError('usage', 'Give --identity-issuer together with --repository or --identity.');
}

function convert<T>(text: string | undefined, parse: (text: string) => T | undefined, need: string): T | undefined {
  const value = text === undefined ? undefined : parse(text);
  if (text !== undefined && value === undefined) throw new SealcheckError('usage', `${need}, not "${text}".`);
  return value;
}
