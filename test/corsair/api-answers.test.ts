// What users save from Corsair's HTTP routes, which wrap the token or the DID document in more JSON.
import { expect, test } from 'vitest';
import { alterCpoe, makeCpoe } from '../support/corsair.ts';
import { check, issuer, outcome, trusting } from './outcome.ts';

const cpoe = makeCpoe(issuer);
const json = JSON.stringify;

test.each([
  ['verify', (token: string) => ({ cpoe: token })],
  ['sign', (token: string) => ({ ok: true, data: { cpoe: token, summary: { overallScore: 100 } } })],
])('a CPOE in the JSON of the %s route is checked, and nothing beside it', async (_, wrap) => {
  const { reports } = await check({ 'saved.json': json(wrap(cpoe)) });
  expect(reports).toMatchObject([{ verdict: 'VERIFIED' }]);
  expect(reports[0]!.notChecked.map(({ code }) => code)).toContain('corsair.wrapper');
  expect(await outcome({ 'saved.json': json(wrap(alterCpoe(cpoe, '75', '99'))) })).toBe('INVALID signature');
});

test('the onboard answer gives the DID document’s keys, with their limits', async () => {
  const answer = (document: string) => json({ files: { didJson: { content: JSON.parse(document) } } });
  expect(await outcome({ cpoe }, trusting(answer(issuer.didJson())))).toBe('VERIFIED');
  const unlisted = issuer.didJson({}, { assertionMethod: [] });
  expect(await outcome({ cpoe }, trusting(answer(unlisted)))).toBe('UNVERIFIED key-limits');
});
