// Corners of the pairing, asked for directly. rules.test.ts has the rules as a user meets them.
import { createHash } from 'node:crypto';
import { expect, it } from 'vitest';
import { openDrop } from '../../src/engine/intake/drop.ts';
import { EvidenceFile } from '../../src/engine/intake/file.ts';
import { toSource } from '../../src/engine/intake/input.ts';
import { CHEAP_TRIALS } from '../../src/engine/pairing/by-content.ts';
import { Layout } from '../../src/engine/pairing/layout.ts';
import { pair } from '../../src/engine/pairing/pair.ts';
import { tie } from '../../src/engine/pairing/tie.ts';
import { DIGESTS, type Want, newDelivery } from '../../src/engine/pairing/want.ts';
import { nodePlatform } from '../../src/node/platform.ts';
import { type Files, sha256, toInputs } from '../support/seals.ts';

const digestOf = (text: string, size?: number) => ({ of: DIGESTS['SHA-256'], value: sha256(text), size });

/** Files that end in .sig are evidence. `wanted` gives the want of some of them, and the result has what each found. */
async function paired(files: Files, wanted: [evidence: string, want: Partial<Want>][]) {
  const all = toInputs(files).map((input) => new EvidenceFile(toSource(input), nodePlatform));
  const evidence = all.filter(({ path }) => path.endsWith('.sig'));
  const wants = wanted.map(([from, want]) => ({
    by: newDelivery(evidence.filter(({ path }) => path === from)),
    role: 'signed',
    names: [],
    ...want,
  }));
  const pairs = await pair(wants, new Layout(await openDrop(all, async () => []), evidence, []));
  return wants.map((want) => {
    const { matches, differs, doubts } = pairs.of(want);
    const found = { matches, differs, doubts: doubts.map(({ file }) => file) };
    return Object.entries(found).flatMap(([how, some]) => some.map(({ path }) => `${how} ${path}`));
  });
}

it('finds a file by its SHA-384', async () => {
  const digest = { of: DIGESTS['SHA-384'], value: createHash('sha384').update('A').digest('hex') };
  expect(await paired({ 'a.sig': 's', x: 'A', y: 'B' }, [['a.sig', { digest }]])).toEqual([['matches x']]);
});

it('takes no file that has the digest but not the stated size', async () => {
  const files = { 'a.sig': 's', x: 'A', y: 'BB' };
  expect(await paired(files, [['a.sig', { digest: digestOf('A', 2) }]])).toEqual([[]]);
});

it('takes a good copy beside other evidence further down, but still names the changed file', async () => {
  const files = { 'a.sig': 's', 'a.txt': '!', 'sub/b.sig': 't', 'sub/a.txt': 'A' };
  expect(await paired(files, [['a.sig', { names: ['a.txt'], digest: digestOf('A') }]])).toEqual([
    ['matches sub/a.txt', 'doubts a.txt'],
  ]);
});

it('calls a file changed where the one further down is no good either', async () => {
  const files = { 'a.sig': 's', 'a.txt': '!', 'sub/b.sig': 't', 'sub/a.txt': '?' };
  expect(await paired(files, [['a.sig', { names: ['a.txt'], digest: digestOf('A') }]])).toEqual([['differs a.txt']]);
});

it('does not hold a file against one piece of evidence where another names it and fits it', async () => {
  const wantOf = (text: string) => ({ names: ['a.txt'], digest: digestOf(text) });
  const wants: [string, Partial<Want>][] = [
    ['old.sig', wantOf('old')],
    ['new.sig', wantOf('new')],
  ];
  expect(await paired({ 'old.sig': 's', 'new.sig': 't', 'a.txt': 'new' }, wants)).toEqual([[], ['matches a.txt']]);
});

it('does not blame a file elsewhere for one that is missing from its own folder', async () => {
  const want = { names: ['results/a.txt'], place: null, digest: digestOf('A') };
  expect(await paired({ 'a.sig': 's', 'work/a.txt': '!' }, [['a.sig', want]])).toEqual([[]]);
});

it('tries other evidence as the signed file only while that is cheap', async () => {
  const fits = async ({ path }: EvidenceFile) => path === 'b.sig';
  const files = { 'a.sig': 's', 'b.sig': 't' };
  expect(await paired(files, [['a.sig', { fits }]])).toEqual([['matches b.sig']]);
  const many = Object.fromEntries(Array.from({ length: CHEAP_TRIALS }, (_, index) => [`${index}.sig`, 'u']));
  expect(await paired({ ...files, ...many }, [['a.sig', { fits }]])).toEqual([[]]);
});

it('looks past the statement that a receipt is named after only while that is cheap', async () => {
  const located = (path: string) => ({ file: new EvidenceFile(toSource({ path, data: '' }), nodePlatform) });
  async function ownerAmong(count: number, isNamed: boolean) {
    const [receipt, statements] = [located('receipt'), Array.from({ length: count }, (_, at) => located(`${at}`))];
    const tied = await tie([receipt], statements, {
      byName: () => (isNamed ? [statements.slice(0, 1)] : []),
      trialOf: () => async (statement) => statement === statements[1],
    });
    return tied.get(receipt)!.map(({ file }) => file.path);
  }
  expect(await ownerAmong(CHEAP_TRIALS, true)).toEqual(['1']);
  expect(await ownerAmong(CHEAP_TRIALS + 1, true)).toEqual(['0']);
  expect(await ownerAmong(CHEAP_TRIALS + 1, false)).toEqual(['1']);
});
