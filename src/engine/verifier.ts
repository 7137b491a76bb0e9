import { joinWords, quote } from './encoding/wording.ts';
import { SealcheckError, messageOf } from './errors.ts';
import { toReports } from './finding/assemble.ts';
import { type Context, type Examination, type Format, newFinding } from './formats/format.ts';
import { FORMATS } from './formats/index.ts';
import { Ledger } from './formats/ledger.ts';
import { type Drop, openDrop } from './intake/drop.ts';
import { EvidenceFile } from './intake/file.ts';
import { type Input, toSource } from './intake/input.ts';
import { metered, totalSize } from './intake/source.ts';
import { accountForLeftovers } from './pairing/leftovers.ts';
import type { Platform } from './platform.ts';
import { applyPolicy } from './policy/apply.ts';
import { readPolicy } from './policy/read.ts';
import { unverified } from './report/checks.ts';
import type { Omission, Result } from './report/result.ts';
import { gravest } from './report/verdict.ts';
import type { TrustEntry } from './trust/entry.ts';
import { readTrustFile } from './trust/read.ts';
import { Trust } from './trust/trust.ts';
import { VERSION } from './version.ts';

export interface Progress {
  /** Bytes read so far, of `total` supplied. A check may end before all are read. */
  done: number;
  total: number;
}

export interface VerifyOptions {
  /** Key files in any supported form, or entries that `readTrustFile` gave. Nothing else is trusted. */
  trust?: readonly (Input | TrustEntry)[];
  /** A policy file in any dialect. Authentic evidence that it rejects is DENIED. */
  policy?: Input;
  /** The time at which to judge. The default is now. */
  at?: Date;
  /** External data that a COSE signature covers. */
  aad?: Uint8Array;
  onProgress?: (progress: Progress) => void;
  /** Ends the check at its next read. */
  signal?: AbortSignal;
}

const ACCEPTED = `Sealcheck takes ${joinWords(FORMATS.map(({ description }) => description))}, loose or in a folder, ZIP or tar.gz.`;

/**
 * Runs one check at a time. It remembers what it read from each input, so that checking the same inputs again under
 * other trust is quick: give it only inputs whose content does not change.
 */
export class Verifier {
  readonly #platform: Platform;
  readonly #files = new WeakMap<Input, EvidenceFile>();
  #onRead: (bytes: number) => void = () => undefined;

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  async verify(inputs: readonly Input[], options: VerifyOptions & { at: Date }): Promise<Result> {
    const { at, aad, onProgress, signal } = options;
    if (!(at instanceof Date) || Number.isNaN(at.getTime())) {
      throw new SealcheckError('usage', 'The evaluation time is not a valid date.');
    }
    const context = { trust: await this.#readTrust(options.trust ?? []), at, aad, platform: this.#platform };
    const policy = options.policy === undefined ? undefined : await this.#parse(options.policy, readPolicy);

    const files = inputs.map((input) => this.#fileOf(input));
    const total = totalSize(files);
    let done = 0;
    this.#onRead = (bytes) => {
      signal?.throwIfAborted();
      done = Math.min(total, done + bytes);
      onProgress?.({ done, total });
    };

    const drop = await openDrop(files, findContent);
    const examined = await examineAll(drop, context, signal);
    const leftovers = await accountForLeftovers(drop, examined, ACCEPTED);
    const findings = policy ? await applyPolicy(policy, examined.findings, at) : examined.findings;
    const reports = toReports(findings, leftovers);
    const verdict = gravest(reports.map((report) => report.verdict));
    return { schema: 'sealcheck/1', version: VERSION, evaluatedAt: at.toISOString(), verdict, reports };
  }

  async #readTrust(items: readonly (Input | TrustEntry)[]): Promise<Trust> {
    const entries: TrustEntry[][] = [];
    for (const item of items) entries.push('fingerprint' in item ? [item] : await this.#parse(item, readTrustFile));
    return new Trust(entries.flat());
  }

  async #parse<T>(input: Input, read: (path: string, bytes: Uint8Array) => Promise<T>): Promise<T> {
    const file = new EvidenceFile(toSource(input), this.#platform);
    return read(file.path, await file.bytes());
  }

  #fileOf(input: Input): EvidenceFile {
    const known = this.#files.get(input);
    if (known) return known;
    const source = metered(toSource(input), (bytes) => this.#onRead(bytes));
    const file = new EvidenceFile(source, this.#platform);
    this.#files.set(input, file);
    return file;
  }
}

async function findContent(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  return (await Promise.all(FORMATS.map(async (format) => (await format.findContent?.(files)) ?? []))).flat();
}

async function examineAll(drop: Drop, context: Context, signal?: AbortSignal): Promise<Ledger> {
  const ledger = new Ledger();
  for (const format of FORMATS) {
    const examination = await format.examine(drop, context, ledger).catch((error: unknown) => {
      signal?.throwIfAborted();
      return breakdown(format, error);
    });
    signal?.throwIfAborted();
    ledger.add(examination);
  }
  return ledger;
}

/** Fails closed: a format that throws leaves a report that is not VERIFIED. */
function breakdown(format: Format, error: unknown): Examination {
  if (error instanceof SealcheckError) throw error;
  const checks = [unverified('engine.error', `The check could not be finished: ${quote(messageOf(error))}.`)];
  const notChecked: Omission[] = [
    { code: 'engine.error', message: `Nothing is known about ${format.description} in these files.` },
  ];
  return { findings: [newFinding({ format: format.name, title: 'Unfinished check', files: [], checks, notChecked })] };
}
