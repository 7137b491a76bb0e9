import { expect, it } from 'vitest';
import { denied, fail, missing, note, pass, pending, unverified } from '../../src/engine/report/checks.ts';
import { verdictOf, worstVerdict } from '../../src/engine/report/verdict.ts';

const requires = { vouching: ['trust'], complete: ['content'] };
const good = [pass('trust', ''), pass('content', '')];

it('gives the worst status its verdict', () => {
  const worsening = [note, missing, pending, unverified, denied, fail].map((make) => make('other', ''));
  const verdicts = worsening.map((_, index) => verdictOf([...good, ...worsening.slice(0, index + 1)], requires));
  expect(verdicts).toEqual(['VERIFIED', 'PARTIAL', 'PENDING', 'UNVERIFIED', 'DENIED', 'INVALID']);
  expect(verdicts.map((_, index) => worstVerdict(verdicts.slice(0, index + 1)))).toEqual(verdicts);
});

it('fails closed', () => {
  expect(verdictOf([], requires)).toBe('UNVERIFIED');
  expect(verdictOf(good, { vouching: [] })).toBe('UNVERIFIED');
  expect(verdictOf([pass('trust', ''), note('content', '')], requires)).toBe('UNVERIFIED');
  expect(verdictOf([pass('content', ''), missing('other', '')], requires)).toBe('UNVERIFIED');
  expect(worstVerdict([])).toBe('UNVERIFIED');
});
