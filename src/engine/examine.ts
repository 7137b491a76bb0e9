// Takes every format through its steps: recognise, pair, check.
import { memoize } from './collections.ts';
import { quote } from './encoding/wording.ts';
import { SealcheckError, asMalformed, messageOf, orUndefined } from './errors.ts';
import { type Examination, type Finding, newFinding } from './finding/finding.ts';
import type { Format, Recognised } from './formats/format.ts';
import type { Drop } from './intake/drop.ts';
import type { EvidenceFile } from './intake/file.ts';
import { Layout } from './pairing/layout.ts';
import { pair } from './pairing/pair.ts';
import type { Want } from './pairing/want.ts';
import { unverified } from './report/checks.ts';
import type { Omission } from './report/result.ts';
import type { TrustEntry } from './report/trust-entry.ts';
import { Judge } from './trust/judge.ts';
import { Trust } from './trust/trust.ts';

/**
 * Returns the findings of all formats. Every format recognises its evidence first, then the pairing runs once for all
 * their wants, and then each format checks its evidence.
 */
export async function examine(
  formats: readonly Format[],
  drop: Drop,
  entries: readonly TrustEntry[],
  { at, aad, signal }: { at: Date; aad?: Uint8Array | undefined; signal?: AbortSignal },
): Promise<Required<Examination>> {
  const trust = await Trust.open(entries, drop.candidates);
  const unwrap = memoize((file: EvidenceFile) => unwrapped(file, formats));
  const context = { keyring: trust, judge: new Judge(trust, at), at, aad, unwrap };
  const crashedFormats = new Map<Format, Finding>();

  /**
   * Runs one step of a format, and fails closed: if it throws, the format's later steps are skipped and it gets an
   * UNVERIFIED report. A `SealcheckError` ends the whole check instead.
   */
  async function step<T>(format: Format, task: () => Promise<T> | T): Promise<T | undefined> {
    try {
      return crashedFormats.has(format) ? undefined : await task();
    } catch (error) {
      if (error instanceof SealcheckError) throw error;
      crashedFormats.set(format, unfinishedFinding(format, error));
      return undefined;
    } finally {
      signal?.throwIfAborted();
    }
  }

  const found: [Format, Recognised][] = [];
  for (const format of formats) {
    const recognised = await step(format, () => format.recognise(drop, context));
    if (recognised) found.push([format, recognised]);
  }
  const layout = new Layout(
    drop,
    found.flatMap(([, { evidence }]) => evidence),
    found.flatMap(([, { companions = [] }]) => companions),
  );
  const wants: Want[][] = [];
  for (const [format, recognised] of found) wants.push((await step(format, () => recognised.wants?.(layout))) ?? []);
  const pairs = await pair(wants.flat(), layout);

  const examinations: (Examination | undefined)[] = [];
  for (const [format, recognised] of found) examinations.push(await step(format, () => recognised.check(pairs)));
  return {
    findings: [...examinations.flatMap((each) => each?.findings ?? []), ...crashedFormats.values()],
    remarks: examinations.flatMap((each) => each?.remarks ?? []),
  };
}

async function unwrapped(file: EvidenceFile, formats: readonly Format[]): Promise<EvidenceFile> {
  for (const format of formats) {
    const inner = orUndefined(await format.unwrap?.(file).catch(asMalformed));
    if (inner) return inner;
  }
  return file;
}

function unfinishedFinding(format: Format, error: unknown): Finding {
  const checks = [unverified('engine.error', `The check could not be finished: ${quote(messageOf(error))}.`)];
  const notChecked: Omission[] = [
    { code: 'engine.error', message: `Nothing is known about ${format.description} in these files.` },
  ];
  return newFinding({ format: format.name, title: 'Unfinished check', files: [], checks, notChecked });
}
