// The engine's entry point. `Verifier.verify` reads trust and policy, opens the drop, runs the formats, applies the
// policy and builds the result.
import { toReports } from './assemble.ts';
import { joinWords } from './encoding/wording.ts';
import { SealcheckError } from './errors.ts';
import { examine } from './examine.ts';
import { FORMATS } from './formats/index.ts';
import { openDrop } from './intake/drop.ts';
import { EvidenceFile } from './intake/file.ts';
import { type Input, toSource } from './intake/input.ts';
import { metered, totalSize } from './intake/source.ts';
import { accountForLeftovers } from './pairing/leftovers.ts';
import type { PageProgress, Platform, Watcher } from './platform.ts';
import { STRICT, applyPolicies, onlyIssuers } from './policy/apply.ts';
import { readPolicy } from './policy/read.ts';
import type { Omission, Result } from './report/result.ts';
import type { TrustEntry } from './report/trust-entry.ts';
import { worstVerdict } from './report/verdict.ts';
import { readTrustFile } from './trust/read.ts';
import { IDENTITY_FORMAT, type Identity } from './trust/readers/identity.ts';
import { VERSION } from './version.ts';

export interface Progress {
  /** Bytes read so far, of `total` supplied. A check may end before all are read. */
  done: number;
  total: number;
  /** Set while a document with pages is being read. */
  page?: PageProgress;
}

export interface VerifyOptions {
  /** Key files in any supported form, or entries that `readTrustFile` gave. Nothing else is trusted. */
  trust?: readonly (Input | TrustEntry)[];
  /**
   * Sigstore signers to trust. Naming them here also makes evidence DENIED unless it is from one of their login
   * providers: otherwise a timestamp, which anyone can get, would pass in place of an attestation.
   */
  identities?: readonly Identity[] | undefined;
  /** A policy file in any dialect. Authentic evidence that it rejects is DENIED. */
  policy?: Input;
  /** Adds to the policy: DENIED unless the content was checked and every file is covered. */
  strict?: boolean | undefined;
  /** The time at which to judge. The default is now. */
  at?: Date;
  /** External data that a COSE signature covers. */
  aad?: Uint8Array;
  onProgress?: (progress: Progress) => void;
  /** Ends the check at its next read, or at once while a document is drawn. */
  signal?: AbortSignal;
}

const ACCEPTED = `Sealcheck takes ${joinWords(FORMATS.map(({ description }) => description))}, loose or in a folder, ZIP or tar.`;

/**
 * Verifies inputs, one call at a time. It caches what it reads from each input, so that checking the same inputs again
 * under other trust is quick. An input's content must therefore not change between calls.
 */
export class Verifier {
  readonly #platform: Platform;
  readonly #files = new WeakMap<Input, EvidenceFile>();
  #onRead: (bytes: number) => void = () => undefined;
  #watcher: Watcher = {};

  constructor(platform: Platform) {
    this.#platform = { ...platform, readDocument: (job) => platform.readDocument(job, this.#watcher) };
  }

  async verify(inputs: readonly Input[], options: VerifyOptions & { at: Date }): Promise<Result> {
    const { at, onProgress, signal } = options;
    if (!(at instanceof Date) || Number.isNaN(at.getTime())) {
      throw new SealcheckError('usage', 'The evaluation time is not a valid date.');
    }
    const { trust = [], identities = [] } = options;
    const { entries, skipped } = await this.#readTrust([
      ...trust,
      ...(identities.length > 0 ? [identityFile(identities)] : []),
    ]);
    const policy = options.policy === undefined ? undefined : await this.#parse(options.policy, readPolicy);

    const files = inputs.map((input) => this.#fileOf(input));
    const total = totalSize(files);
    let done = 0;
    this.#onRead = (bytes) => {
      signal?.throwIfAborted();
      done = Math.min(total, done + bytes);
      onProgress?.({ done, total });
    };
    this.#watcher = { signal, onPage: (page) => onProgress?.({ done, total, page }) };

    const drop = await openDrop(files, findContent);
    const examined = await examine(FORMATS, drop, entries, options);
    const advice =
      examined.findings.length > 0
        ? []
        : await Promise.all(FORMATS.map(async (format) => (await format.adviseOn?.(drop)) ?? []));
    const leftovers = await accountForLeftovers(drop, examined, ACCEPTED, advice.flat());
    const policies = [...(policy ? [policy] : []), ...(options.strict ? [STRICT] : [])];
    if (identities.length > 0) policies.push(onlyIssuers(identities.map(({ issuer }) => issuer)));
    const findings = await applyPolicies(policies, examined.findings, leftovers.uncovered, at);
    const reports = toReports(findings, { ...leftovers, omissions: [...leftovers.omissions, ...skipped] });
    const verdict = worstVerdict(reports.map((report) => report.verdict));
    return { schema: 'sealcheck/1', version: VERSION, evaluatedAt: at.toISOString(), verdict, reports };
  }

  /** An input's SHA-256, in hex. An input that was already hashed in a check is not read again. */
  sha256Of(input: Input): Promise<string> {
    return this.#fileOf(input).sha256Hex();
  }

  async #readTrust(items: readonly (Input | TrustEntry)[]): Promise<{ entries: TrustEntry[]; skipped: Omission[] }> {
    const entries: TrustEntry[][] = [];
    const skipped: Omission[] = [];
    const read = (path: string, bytes: Uint8Array): Promise<TrustEntry[]> =>
      readTrustFile(path, bytes, (message) => skipped.push({ code: 'intake.skipped-key', message }));
    for (const item of items) entries.push('fingerprint' in item ? [item] : await this.#parse(item, read));
    return { entries: entries.flat(), skipped };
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

function identityFile(identities: readonly Identity[]): Input {
  return { path: 'The identity', data: JSON.stringify({ format: IDENTITY_FORMAT, version: 1, identities }) };
}

async function findContent(files: readonly EvidenceFile[]): Promise<EvidenceFile[]> {
  return (await Promise.all(FORMATS.map(async (format) => (await format.findContent?.(files)) ?? []))).flat();
}
