// Keys that were read from a file, and wait for the user to look at their fingerprints and agree.
import type { TrustEntry } from '../../engine/index.ts';
import type { NamedBlob } from '../../worker/api.ts';
import { ask, inert, messageOf } from '../../worker/bridge.ts';
import { State } from '../state.ts';

export const proposal = new State<{ entries: TrustEntry[]; problems: string[] }>({ entries: [], problems: [] });

export function proposeTrust(files: Promise<NamedBlob[]>): void {
  const read = async (): Promise<PromiseSettledResult<TrustEntry[]>[]> =>
    Promise.allSettled((await files).map(({ path, data }) => ask('readTrust', { path, data })));
  void read()
    .catch((reason: unknown) => [{ status: 'rejected', reason } as const])
    .then((results) =>
      proposal.set({
        entries: results.flatMap((result) => (result.status === 'fulfilled' ? result.value : [])),
        problems: results.flatMap((result) => (result.status === 'rejected' ? inert(messageOf(result.reason)) : [])),
      }),
    );
}

export function dismissProposal(): void {
  proposal.set({ entries: [], problems: [] });
}
