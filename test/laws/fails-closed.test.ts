// A fault in a format never gives VERIFIED, and does not keep the other formats from their work.
import { expect, it, vi } from 'vitest';
import { toReports } from '../../src/engine/assemble.ts';
import { SealcheckError } from '../../src/engine/errors.ts';
import { examine } from '../../src/engine/examine.ts';
import { newFinding } from '../../src/engine/finding/finding.ts';
import type { Format, Recognised } from '../../src/engine/formats/format.ts';
import { openDrop } from '../../src/engine/intake/drop.ts';
import { pass } from '../../src/engine/report/checks.ts';

const passing = newFinding({
  format: 'sound',
  title: 'Sound',
  files: [],
  checks: [pass('seal.signature', 'It fits.')],
  requires: { vouching: ['seal.signature'] },
});
const formatWith = (name: string, parts: Partial<Recognised> = {}): Format => ({
  name,
  description: name,
  recognise: async () => ({ evidence: [], check: async () => ({ findings: [passing] }), ...parts }),
});
const throwing = (error: Error) => () => {
  throw error;
};

async function reportsOf(...formats: Format[]) {
  const { findings } = await examine(formats, await openDrop([], async () => []), [], { at: new Date() });
  return toReports(findings, { findings: [], omissions: [], coverage: [], uncovered: [] });
}

it.each(['recognise', 'wants', 'check'])(
  'reports a format that throws in %s, and goes on with the others',
  async (step) => {
    const [check, fault] = [vi.fn(), { [step]: throwing(new TypeError('a bug')) }];
    const broken = { ...formatWith('broken', { check, ...fault }), ...fault };
    expect(await reportsOf(broken, formatWith('sound'))).toMatchObject([
      { format: 'sound' },
      { format: 'broken', verdict: 'UNVERIFIED', checks: [{ code: 'engine.error' }] },
    ]);
    expect(check).not.toHaveBeenCalled();
  },
);

it('gives no verdict at all where a format meets a limit', async () => {
  const check = throwing(new SealcheckError('limit', 'Too large.'));
  await expect(reportsOf(formatWith('limited', { check }))).rejects.toMatchObject({ code: 'limit' });
});

it('is UNVERIFIED where every check passed but the judge was never asked', async () => {
  expect(await reportsOf(formatWith('sound'))).toMatchObject([
    { verdict: 'UNVERIFIED', summary: expect.stringContaining('required check') },
  ]);
});
