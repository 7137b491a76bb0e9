// Keys that were read from a file, and wait for the user to look at their fingerprints and agree.
import type { TrustEntry } from '../../engine/index.ts';
import type { NamedBlob } from '../../worker/api.ts';
import { ask, inert, messageOf } from '../../worker/bridge.ts';
import { State } from '../state.ts';

export const proposal = new State<{ entries: TrustEntry[]; problems: string[] }>({ entries: [], problems: [] });

export function proposeTrust(files: Promise<NamedBlob[]>): void {
  const read = async (): Promise<PromiseSettledResult<TrustEntry[]>[]> =>
    Promise.allSettled((await files).map(entriesIn));
  void read()
    .catch((reason: unknown) => [{ status: 'rejected', reason } as const])
    .then((results) =>
      proposal.set({
        entries: results.flatMap((result) => (result.status === 'fulfilled' ? result.value : [])),
        problems: results.flatMap((result) => (result.status === 'rejected' ? inert(messageOf(result.reason)) : [])),
      }),
    );
}

async function entriesIn({ path, data }: NamedBlob): Promise<TrustEntry[]> {
  const entries = await ask('readTrust', { path, data });
  if (entries.length === 0)
    throw new Error(`${path} holds no key. If it only points to one, save that file and add it.`);
  return entries;
}

export function dismissProposal(): void {
  proposal.set({ entries: [], problems: [] });
}
