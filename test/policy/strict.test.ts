import { expect, it } from 'vitest';
import { verify } from '../../src/node/library.ts';
import { zip } from '../support/archives.ts';
import { keySigner, sign1 } from '../support/cose.ts';
import { htmlReport } from '../support/documents.ts';
import { codes } from '../support/results.ts';
import { type Files, newKey, sealRun, toInputs, without } from '../support/seals.ts';

const [key, signer] = [newKey(), keySigner()];
const trust = [...key.trust, ...signer.trust];
const { files, svg } = await sealRun(key);
const signature = sign1(signer, 'text', { form: 'envelope' });
const policyOf = (rules: object) => ({
  path: 'p.json',
  data: JSON.stringify({ schema: 'sealcheck-policy/1', ...rules }),
});

it.each<[string, Files, string[]]>([
  ['a bundle, with its own key and instructions', files, []],
  ['a packed bundle, with litter', { 'run.zip': zip({ ...files, '.DS_Store': '!' }) }, []],
  ['a bundle without its inputs', without(files, /^inputs\/samples/), []],
  ['a signed file', { 'a.txt': 'text', 'a.txt.cose': signature }, []],
  ['a seal alone', { 'seal.svg': svg }, ['policy.requireContent']],
  ['a signature alone', { 'a.txt.cose': signature }, ['policy.requireContent']],
  ['a bundle with a further file', { ...files, 'notes.txt': '!' }, ['policy.requireAllFiles']],
  ['a bundle with a page that shows its seal', { ...files, 'r.html': htmlReport(svg) }, ['policy.requireAllFiles']],
  ['such a page alone', { 'r.html': htmlReport(svg) }, ['policy.requireContent', 'policy.requireAllFiles']],
])('strict: %s', async (_, drop, denials) => {
  const result = await verify(toInputs(drop), { trust, strict: true });
  expect([result.verdict, ...codes(result, 'denied')]).toEqual([
    denials.length > 0 ? 'DENIED' : 'VERIFIED',
    ...denials,
  ]);
});

it('adds to a policy, and takes nothing from it', async () => {
  const drop = toInputs({ ...files, 'notes.txt': '!' });
  const result = await verify(drop, {
    trust,
    strict: true,
    policy: policyOf({ subject: 'other', requireAllFiles: false }),
  });
  expect(codes(result, 'denied')).toEqual(['policy.subject', 'policy.requireAllFiles']);
});

it('has its second half as the policy member requireAllFiles', async () => {
  const options = { trust, policy: policyOf({ requireAllFiles: true }) };
  expect((await verify(toInputs({ 'seal.svg': svg }), options)).verdict).toBe('VERIFIED');
  expect((await verify(toInputs({ ...files, 'notes.txt': '!' }), options)).verdict).toBe('DENIED');
});
