import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { need } from '../issuing/support.ts';
import { sealcheck } from '../support/command.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { folderWith } from '../support/folders.ts';
import { newKey, sealRun } from '../support/seals.ts';

const key = newKey();
const { svg } = await sealRun(key);
const NAMES = ['=1+1', '+a', '-a', '@a', ' =a', 'a;=b', 'a,"=b"', '＝a', 'two\nlines'];

function run(flag: string) {
  const statements = Object.fromEntries(NAMES.map((name) => [name, sign1(keySigner(), name)]));
  const cwd = folderWith({ '=lab.pem': key.pem, 'seal.svg': svg, ...statements });
  return sealcheck(['verify', '--trust', '=lab.pem', ...flag.split(' '), '--', 'seal.svg', ...NAMES], { cwd });
}

test('--brief gives one line for each report, and the usual exit code', () => {
  const { stdout, status } = run('--brief');
  const lines = stdout.trimEnd().split('\n');
  expect([status, lines.length]).toEqual([3, NAMES.length + 1]);
  expect(lines[0]).toMatch(/^VERIFIED {4}seal\.svg {2}The seal is genuine/);
});

test('--csv gives a row for each report, and no cell that is a formula under any separator', (context) => {
  need('python3', context);
  const { stdout } = run('--csv');
  const parse = (separator: string): string[][] =>
    JSON.parse(
      execFileSync(
        'python3',
        ['-c', `import csv, json, sys; print(json.dumps(list(csv.reader(sys.stdin, delimiter='${separator}'))))`],
        { input: stdout, encoding: 'utf8' },
      ),
    );
  const [header, first, ...rows] = parse(',');
  expect(header.join()).toBe('verdict,files,format,signer,fingerprint,date,summary');
  expect(first).toEqual([
    'VERIFIED',
    'seal.svg',
    'seal',
    "'=lab.pem",
    key.fingerprint,
    '2026-03-01T12:00:00.000Z',
    expect.stringContaining('genuine'),
  ]);
  expect(rows.map((row) => [row.length, row[0], row[3]])).toEqual(
    NAMES.map(() => [7, 'UNVERIFIED', 'unknown (not trusted)']),
  );
  for (const cell of [...parse(','), ...parse(';')].flat()) expect(cell).not.toMatch(/^[\s"]*[=+@＝-]/);
});

test('two forms of output are refused', () => {
  expect(run('--csv --json')).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('only one of') });
});
