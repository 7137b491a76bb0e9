import { expect, test } from 'vitest';
import { verify } from '../../src/node/library.ts';
import type { Condition, Shot } from '../support/frame-conditions.ts';
import { cameraFrame, seededSeal } from '../support/frames.ts';
import { codes } from '../support/results.ts';
import { withPart } from '../support/seals.ts';

const [seal, other] = await Promise.all([seededSeal('worn'), seededSeal('other')]);

async function judge(svg: string, shot: Condition | Partial<Shot>, seed: string) {
  const data = await cameraFrame(svg, shot, seed);
  const result = await verify([{ path: 'frame.jpg', data }], { trust: seal.key.trust });
  return [result.verdict, ...codes(result, 'fail')];
}

test.each<[string, Condition | Partial<Shot>, string]>([
  ['crumpled paper', 'crumpled', 'worn-1'],
  ['a fold', 'folded', 'worn-7'],
  ['a lost finder pattern', 'corner-lost', 'worn-8'],
  ['ink that light has thinned', { light: [2.4, 2.4], blur: [1.5, 1.5] }, 'worn-3'],
])('a genuine seal is read through %s', async (_, shot, seed) => {
  expect(await judge(seal.svg, shot, seed)).toEqual(['VERIFIED']);
});

test('a crumpled seal with another’s ring is INVALID', async () => {
  expect(await judge(withPart(seal.svg, 'ring', other.svg), 'crumpled', 'worn-1')).toEqual(['INVALID', 'seal.ring']);
});

test('following creases does not turn back a ring that is one sector off', async () => {
  const turned = seal.svg.replace('<path id="ring"', `<path transform="rotate(${360 / 128})" id="ring"`);
  expect(await judge(turned, 'crumpled', 'worn-1')).toEqual(['UNVERIFIED']);
});
