// Keys that were read from a file, and are not trusted until the user has seen their fingerprints and agreed.
import type { TrustEntry } from '../../engine/index.ts';
import type { NamedBlob } from '../../worker/api.ts';
import { ask, inert, messageOf } from '../../worker/bridge.ts';
import { Store } from './store.ts';

interface Proposal {
  entries: TrustEntry[];
  problems: string[];
}

export const proposal = new Store<Proposal>({ entries: [], problems: [] });

export function proposeTrust(files: Promise<NamedBlob[]>): void {
  void files
    .then((all) => Promise.all(all.map((file) => proposalIn(file).catch(refusal))))
    .catch((error: unknown) => [refusal(error)])
    .then((parts) =>
      proposal.set({
        entries: parts.flatMap(({ entries }) => entries),
        problems: parts.flatMap(({ problems }) => problems.map((problem) => inert(problem))),
      }),
    );
}

async function proposalIn({ path, data }: NamedBlob): Promise<Proposal> {
  const { entries, skipped } = await ask('readTrust', { path, data });
  if (entries.length > 0) return { entries, problems: skipped };
  return refusal(`${path} holds no key. If it only points to one, save that file and add it.`);
}

function refusal(error: unknown): Proposal {
  return { entries: [], problems: [messageOf(error)] };
}

export function dismissProposal(): void {
  proposal.set({ entries: [], problems: [] });
}
