// What the page can ask of the worker.
import { mapConcurrently } from '../engine/collections.ts';
import { fromHex } from '../engine/encoding/bytes.ts';
import { toSafeJson } from '../engine/encoding/inert.ts';
import { decodeText } from '../engine/encoding/text.ts';
import type { Progress, Result, TrustEntry } from '../engine/index.ts';
import { lazy } from '../engine/lazy.ts';
import { enforce } from '../engine/limits.ts';
import { type Policy, readPolicy } from '../engine/policy/read.ts';
import { toCsv } from '../engine/report/csv.ts';
import { writeTrustExport } from '../engine/trust/export.ts';
import { KNOWN_ISSUERS, type KnownIssuer } from '../engine/trust/known-issuers.ts';
import { readTrustFile } from '../engine/trust/read.ts';
import { Verifier } from '../engine/verifier.ts';
import { appPlatform } from './app-platform.ts';
import { MAX_PAST_FILES, type PastCheck, historyCsv, toPastCheck } from './past-result.ts';
import { type ShownResult, present } from './present.ts';
import type { ScanView } from './scan.ts';

export interface NamedBlob {
  path: string;
  data: Blob;
}

/** A file of the drop. Its id lets the worker keep what it has read from one check to the next. */
export interface Item extends NamedBlob {
  id: number;
}

export interface CheckSettings {
  trust: readonly TrustEntry[];
  policy?: KeptPolicy | undefined;
  strict?: boolean;
  at?: Date | undefined;
  /** In hex. */
  aad?: string | undefined;
}

export type ExportForm = 'json' | 'csv';

/** A valid policy, as text. */
export interface KeptPolicy {
  dialect: Policy['dialect'];
  path: string;
  data: string;
}

/** Browsers optimise code only after it has run a few times. */
const WARM_UP_ROUNDS = 4;

const verifier = new Verifier(appPlatform);
let held = new Map<number, Item>();
let latest: Result | undefined;

async function bytesOf({ path, data }: NamedBlob): Promise<Uint8Array> {
  enforce('wholeFileBytes', data.size, path);
  return new Uint8Array(await data.arrayBuffer());
}

export const api = {
  hold(items: readonly Item[]): void {
    for (const item of items) held.set(item.id, item);
  },

  /** Verifies the items with these ids, which `hold` must have received, and releases all other items. */
  async verify(
    request: CheckSettings & { ids: number[] },
    onProgress: (progress: Progress) => void,
  ): Promise<ShownResult> {
    const { ids, trust, policy, strict, at = new Date(), aad } = request;
    const inputs = ids.map((id) => {
      const input = held.get(id);
      if (!input) throw new Error('A file was lost on its way to the checker. Add it again.');
      return [id, input] as const;
    });
    held = new Map(inputs);
    latest = undefined;
    const options = { trust, policy, strict, at, aad: aad ? fromHex(aad) : undefined, onProgress };
    latest = await verifier.verify([...held.values()], options);
    return present(latest);
  },

  /**
   * Verifies a sample and discards the result, so that the seal code is loaded and compiled before the first real
   * check.
   */
  async warmUp({ files, trust }: { files: NamedBlob[]; trust: TrustEntry[] }): Promise<void> {
    for (let round = 0; round < WARM_UP_ROUNDS && held.size === 0; round++) {
      present(await new Verifier(appPlatform).verify(files, { trust, at: new Date() }));
    }
  },

  /** The latest result, as the command prints it. */
  exportResult(form: ExportForm): Blob {
    if (!latest) throw new Error('There is no result to export.');
    return new Blob([form === 'csv' ? toCsv(latest) : toSafeJson(latest)]);
  },

  /** The latest result, as the history keeps it. */
  async pastCheck(trust: readonly TrustEntry[]): Promise<{ check: PastCheck; result: string }> {
    const [result, items] = [latest, [...held.values()]];
    if (!result) throw new Error('There is no result to keep.');
    const files = await mapConcurrently(items.slice(0, MAX_PAST_FILES), async (item) => {
      const sha256 = await verifier.sha256Of(item).catch(() => undefined);
      return { path: item.path, size: item.data.size, sha256 };
    });
    return toPastCheck(result, files, items.length, trust);
  },

  presentPast: (result: string): ShownResult => present(JSON.parse(result) as Result),

  historyCsv,

  async readTrust(file: NamedBlob): Promise<{ entries: TrustEntry[]; skipped: string[] }> {
    const skipped: string[] = [];
    return {
      entries: await readTrustFile(file.path, await bytesOf(file), (message) => skipped.push(message)),
      skipped,
    };
  },

  exportTrust: writeTrustExport,

  knownIssuers: (): readonly KnownIssuer[] => KNOWN_ISSUERS,

  /** Throws where the policy is not valid. */
  async readPolicy(file: NamedBlob): Promise<KeptPolicy> {
    const bytes = await bytesOf(file);
    const { dialect } = await readPolicy(file.path, bytes);
    return { dialect, path: file.path, data: decodeText(bytes) };
  },

  scan: async (frame: ImageBitmap): Promise<ScanView> => (await lazy(import('./scan.ts'))).scan(frame),
};

export type WorkerApi = typeof api;
