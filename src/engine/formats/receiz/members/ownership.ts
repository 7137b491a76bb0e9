// `nativeRecordSeal.ownershipContinuity`: a hash chain of the owners that the signer names.
import { type Json, type JsonObject, asString } from '../../../encoding/json.ts';
import { count } from '../../../encoding/wording.ts';
import type { Outcome } from '../../../finding/outcome.ts';
import { fail, pass } from '../../../report/checks.ts';
import type { Omission } from '../../../report/result.ts';
import { hashOf, hexOf, isCount, membersOf } from '../values.ts';

const NAMESPACE = 'receiz.native-proof:';
const OWNERS_UNVERIFIED: Omission = {
  code: 'receiz.ownership',
  message: 'Who owns it: the owners are the signer’s own claim, and no former owner’s consent is shown.',
};

/** One state of the chain. */
interface Link {
  owner: Json | undefined;
  head: Json | undefined;
  digest: Json | undefined;
}

export function checkOwnership(bundle: JsonObject): Outcome {
  const seal = membersOf(bundle.nativeRecordSeal);
  if (!seal.ownershipContinuity) return {};
  const chain = membersOf(seal.ownershipContinuity);
  if (!asString(chain.namespace)?.startsWith(NAMESPACE)) {
    const message = 'The seal’s history of ownership is of a kind that Sealcheck does not check.';
    return { notChecked: [{ code: OWNERS_UNVERIFIED.code, message }] };
  }
  const fault = faultOf(bundle, seal, chain);
  if (fault) return { checks: [fail('receiz.ownership', `The history of ownership does not add up: ${fault}.`)] };
  const transfers = count(Number(chain.appendCount), 'transfer');
  const fields = [
    { label: 'Owner', value: asString(chain.ownerReceizId) ?? '' },
    { label: 'First owner', value: asString(chain.genesisOwnerReceizId) ?? '' },
    { label: 'Transfers', value: count(Number(chain.appendCount)) },
  ];
  return {
    checks: [pass('receiz.ownership', `The history of ownership, with ${transfers}, is consistent.`)],
    notChecked: [OWNERS_UNVERIFIED],
    exhibits: [{ kind: 'fields', title: 'Ownership, as the signer states it', signed: true, fields }],
  };
}

function faultOf(bundle: JsonObject, seal: JsonObject, chain: JsonObject): string | undefined {
  const hash = hexOf(bundle.artifactSha256Basis) ?? '';
  const { artifactId, namespace, appendCount, history } = chain;
  const last = linkOf(chain);
  if (membersOf(seal.payload).sha256 !== hash || artifactId !== hash || namespace !== NAMESPACE + hash) {
    return 'it is about other content';
  }
  if (last.owner !== seal.ownerReceizId || last.head !== bundle.receizClaimId)
    return 'it ends at another seal or owner';
  if (!isCount(appendCount)) return 'it does not count its transfers';

  const firstOwner = chain.genesisOwnerReceizId;
  const genesis = hashOf({ schema: 'receiz.ownership.genesis.v1', artifactId, namespace, ownerReceizId: firstOwner });
  if (Array.isArray(history)) {
    const end = history.length === appendCount + 1 ? replay(history, firstOwner, genesis) : undefined;
    if (!end || end.owner !== last.owner || end.head !== last.head || end.digest !== last.digest) {
      return 'its list of transfers is broken';
    }
  }
  const before = membersOf(chain.predecessor);
  const follows =
    appendCount === 0
      ? !chain.predecessor && firstOwner === last.owner && last.digest === genesis
      : before.appendCount === appendCount - 1 &&
        last.digest === transferDigest(linkOf(before), before.artifactSha256, last.owner);
  return follows ? undefined : 'its last state does not follow from the one before';
}

/** Replays the history and returns its final state, or undefined if a link is broken. */
function replay(history: Json[], firstOwner: Json | undefined, genesis: string): Link | undefined {
  let link: Link | undefined;
  for (const [index, entry] of history.map(membersOf).entries()) {
    if (entry.index !== index) return undefined;
    link = link ? afterTransfer(link, entry) : atGenesis(entry, firstOwner, genesis);
    if (!link) return undefined;
  }
  return link;
}

function atGenesis(entry: JsonObject, firstOwner: Json | undefined, genesis: string): Link | undefined {
  const link = linkOf(entry);
  const fits =
    entry.schema === 'receiz.native_ownership_genesis.v1' && link.owner === firstOwner && link.digest === genesis;
  return fits ? link : undefined;
}

function afterTransfer(from: Link, entry: JsonObject): Link | undefined {
  const link = { ...linkOf(entry), owner: entry.toOwnerReceizId };
  const follows =
    entry.schema === 'receiz.native_ownership_transfer.v1' &&
    entry.fromOwnerReceizId === from.owner &&
    entry.priorHeadReference === from.head &&
    link.digest === transferDigest(from, entry.sourceArtifactSha256, link.owner);
  return follows ? link : undefined;
}

function linkOf(state: JsonObject): Link {
  return { owner: state.ownerReceizId, head: state.headReference, digest: state.historyDigestSha256 };
}

function transferDigest(from: Link, source: Json | undefined, to: Json | undefined): string {
  return hashOf({
    schema: 'receiz.ownership.append.v1',
    priorHistoryDigestSha256: from.digest,
    sourceArtifactSha256: source,
    priorHeadReference: from.head,
    fromOwnerReceizId: from.owner,
    toOwnerReceizId: to,
  });
}
