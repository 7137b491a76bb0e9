// What must hold for any drop of any format. docs/reference/pairing.md lists these laws.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { worstVerdict } from '../../src/engine/report/verdict.ts';
import { type TrustEntry, readTrustFile, verify } from '../../src/node/library.ts';
import { zip } from '../support/archives.ts';
import { seeded } from '../support/property.ts';
import { type Files, toInputs, under } from '../support/seals.ts';
import { CHECKED, FORMATS, type Format, bestVerdict, jwkOf, keyFor } from './formats.ts';

const RUNS = seeded(8);
const check = (files: Files, trust: TrustEntry[]) => verify(toInputs(files), { trust, at: CHECKED });
const verdictOf = async (files: Files, trust: TrustEntry[]) => (await check(files, trust)).verdict;

/** A whole delivery about two files. `covered` are their paths, and `changed` alters the one digit in either. */
async function deliveryOf(format: Format, word: string) {
  const key = keyFor(word);
  const documents = { [`${word}-a.json`]: `{"${word}":1}`, [`${word}-b.json`]: `{"${word}":2}` };
  const files = await format.deliver(key, documents);
  const covered = Object.keys(documents).map((name) => Object.keys(files).find((path) => path.endsWith(name))!);
  const trust = await readTrustFile('key', Buffer.from(JSON.stringify(jwkOf(key))));
  if (format.root) trust.push(...(await readTrustFile('root', Buffer.from(format.root))));

  function changed(index: number, digit = 9): Files {
    const bytes = Buffer.from(files[covered[index]!]!);
    bytes.write(String(digit), bytes.indexOf(`"${word}":`) + word.length + 3);
    return { ...files, [covered[index]!]: bytes };
  }
  return { files, covered, trust, changed };
}

const SAMPLES = await Promise.all(
  FORMATS.map(async (format, index) => ({ format, ...(await deliveryOf(format, `own${index}`)) })),
);
const NEIGHBOURS = await Promise.all(FORMATS.map((format, index) => deliveryOf(format, `other${index}`)));

const folder = fc.constantFrom('a/', 'Downloads/batch 7/', 'März/', 'a/b/c/');
const which = fc.constantFrom(0, 1);
const shuffled = <T>(items: T[]) => fc.shuffledSubarray(items, { minLength: items.length });
const holds = <T extends [unknown, ...unknown[]]>(
  arbitraries: { [K in keyof T]: fc.Arbitrary<T[K]> },
  law: (...values: T) => Promise<void>,
) =>
  fc.assert(
    fc.asyncProperty(fc.tuple<T>(...arbitraries), (values) => law(...values)),
    RUNS,
  );

describe.each(SAMPLES)('$format.name', ({ format, files, covered, trust, changed }) => {
  const best = bestVerdict(format);
  const anyDrop = fc.constantFrom(files, changed(0), changed(1));
  /** A log's receipt leaves its evidence PARTIAL at best, so there a change must show as more than that. */
  const expectCaught = async (drop: Files) => {
    expect([best, 'VERIFIED']).not.toContain(await verdictOf(drop, trust));
  };

  it(`is ${best} as delivered, with every file covered`, async () => {
    const { verdict, reports } = await check(files, trust);
    expect(verdict).toBe(best);
    expect(reports.flatMap(({ coverage }) => coverage).filter(({ status }) => status !== 'match')).toEqual([]);
  });

  it('keeps its verdict in any order, in a folder and in a ZIP', () => {
    const strangers = NEIGHBOURS.slice(0, 2).flatMap((other) => other.trust);
    const orders = [shuffled(Object.keys(files)), shuffled([...trust, ...strangers])] as const;
    return holds([anyDrop, ...orders, folder, fc.boolean()], async (drop, paths, entries, place, isPacked) => {
      const moved = under(place, Object.fromEntries(paths.map((path) => [path, drop[path]!])));
      expect(await verdictOf(isPacked ? { 'all.zip': zip(moved) } : moved, entries)).toBe(await verdictOf(drop, trust));
    });
  });

  it('neither changes a neighbour’s report, nor is changed by it', () =>
    holds([anyDrop, fc.constantFrom(...NEIGHBOURS), fc.boolean()], async (drop, other, isIntact) => {
      const both = [...trust, ...other.trust];
      const drops = [under('a/', drop), under('b/', isIntact ? other.files : other.changed(0))];
      const apart = await Promise.all(drops.map((each) => check(each, both)));
      const together = await check(Object.assign({}, ...drops), both);
      const outline = (...results: (typeof together)[]) =>
        results.flatMap(({ reports }) => reports.map((each) => `${each.files} ${each.verdict} ${each.scope}`)).sort();
      expect(together.verdict).toBe(worstVerdict(apart.map(({ verdict }) => verdict)));
      expect(outline(together)).toEqual(outline(...apart));
    }));

  it('keeps its verdict beside unrelated files in a folder of their own', () => {
    const names = fc.subarray(['notes.txt', 'plan.json', 'todo.json', 'data.bin', 'README.md'], { minLength: 1 });
    return holds([anyDrop, names], async (drop, chosen) => {
      const unrelated = under('home/', Object.fromEntries(chosen.map((name) => [name, `{"name":"${name}"}`])));
      expect(await verdictOf({ ...under('a/', drop), ...unrelated }, trust)).toBe(await verdictOf(drop, trust));
    });
  });

  it('never becomes VERIFIED by less trust, or by a further limit', () => {
    const limit = fc.constantFrom<Partial<TrustEntry>>(
      { revoked: true },
      { validUntil: '2026-01-01' },
      { validFrom: '2026-01-01' },
      { role: 'log' },
      { attributes: { key_ops: ['verify'] } },
    );
    return holds([anyDrop, limit], async (drop, added) => {
      expect(await verdictOf(drop, [])).not.toBe('VERIFIED');
      const limited = trust.map((entry) => ({ ...entry, ...added }));
      if ((await verdictOf(drop, limited)) === 'VERIFIED') expect(await verdictOf(drop, trust)).toBe('VERIFIED');
    });
  });

  it('catches a changed byte in a covered file', () =>
    holds([which, fc.integer({ min: 3, max: 9 }), folder], (index, digit, place) =>
      expectCaught(under(place, changed(index, digit))),
    ));

  // Evidence that gives only digests is about the bytes, under any name.
  if (!format.namesFiles) return;

  it('catches two covered files whose contents are exchanged', () => {
    const [first, second] = covered as [string, string];
    return expectCaught({ ...files, [first]: files[second]!, [second]: files[first]! });
  });

  it('lets no good copy hide a change', () =>
    holds([which, fc.constantFrom('a/', 'old/', '', 'a/copy/'), fc.boolean()], (index, place, isRenamed) => {
      const path = covered[index]!;
      const name = isRenamed || place === 'a/' ? 'good copy.json' : path.split('/').at(-1);
      return expectCaught({ ...under('a/', changed(index)), [place + name]: files[path]! });
    }));
});
