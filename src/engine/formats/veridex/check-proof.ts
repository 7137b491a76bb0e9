// VeridexCore does not publish its Merkle tree's rules, so the proof is tried as an RFC 9162 path. A match is
// meaningful, but a mismatch proves nothing.
import { fromHex, toBase64, toHex, utf8 } from '../../encoding/bytes.ts';
import { numberAt, textAt, valueAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, asString } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { attempt, orUndefined } from '../../errors.ts';
import type { Outcome } from '../../finding/outcome.ts';
import { missing, note, pass, unverified } from '../../report/checks.ts';
import type { ProofExhibit } from '../../report/exhibit.ts';
import type { Check, NextStep, Signer } from '../../report/result.ts';
import type { TrustEntry } from '../../report/trust-entry.ts';
import type { Judge } from '../../trust/judge.ts';
import { type MerkleWalk, leafHash, walkInclusion } from '../../witness/merkle.ts';
import { ASK_THE_OPERATOR, HASH_RULES, WHY_UNVERIFIABLE } from './report-wording.ts';

interface CandidateProof extends MerkleWalk {
  /** The member whose value was used as the log entry. */
  member: string;
  leaf: Uint8Array;
  index: number;
  size: number;
}

export interface Roots {
  judge: Judge;
  /** The roots that came with the evidence. They are not trusted. */
  supplied: readonly { size: unknown; entry: TrustEntry }[];
}

export const PROOF = 'veridex.proof';
const TRUST_A_ROOT: NextStep = {
  text: 'Get the answer to GET /log/root from the operator, for a log of this same size, and add it to your trusted keys.',
  action: 'open-trust',
};

export function checkProof(body: JsonObject, roots: Roots): Outcome {
  const supplied = ({ root, size }: CandidateProof): TrustEntry | undefined =>
    roots.supplied.find((each) => each.size === size && each.entry.data === toBase64(root))?.entry;
  const candidates = candidateProofsOf(body);
  for (const tried of candidates) {
    const saved = roots.judge.assessSavedRoot(tried.root, tried.size);
    if (saved) return { ...saved, ...outcomeForSavedRoot(tried, saved.signers[0]) };
  }

  const cannot = `It cannot be verified: ${WHY_UNVERIFIABLE}.`;
  const stated = (textAt(body, 'merkle_root') ?? textAt(body, 'attestation', 'merkle_root'))?.toLowerCase();
  const fitting = candidates.find((tried) => supplied(tried)) ?? candidates.find(({ root }) => toHex(root) === stated);
  if (!fitting) {
    const message = 'The proof is not a standard Merkle path to its root. That proves nothing, as the rule may differ.';
    return { checks: [unverified(HASH_RULES, cannot, ASK_THE_OPERATOR), ...(stated ? [note(PROOF, message)] : [])] };
  }
  const offer = supplied(fitting);
  const message = `As a standard Merkle path, the proof leads from ${quote(fitting.member)} to a root that you do not trust.`;
  return {
    checks: [unverified(HASH_RULES, cannot, TRUST_A_ROOT), note(PROOF, message)],
    signers: offer ? [{ role: 'log', standing: 'unknown', fingerprint: offer.fingerprint, offer }] : [],
    exhibits: [exhibitOf(fitting, 'unknown')],
  };
}

function outcomeForSavedRoot(tried: CandidateProof, { standing, name = '' }: Signer): Outcome {
  const leads = `The proof leads from ${quote(tried.member)} to ${quote(name)}`;
  if (standing !== 'trusted') {
    const why = standing === 'revoked' ? 'that you have revoked' : 'from outside the period for which you trust it';
    const checks = [unverified(PROOF, `${leads}, a root ${why}.`, ASK_THE_OPERATOR)];
    return { checks, exhibits: [exhibitOf(tried, 'unknown')] };
  }
  const checks: Check[] = [
    pass(PROOF, `${leads}, a root that you trust.`),
    missing(
      HASH_RULES,
      `Its digest is in the log that you trust, but nothing ties the receipt’s text to that digest: ${WHY_UNVERIFIABLE}.`,
      ASK_THE_OPERATOR,
    ),
  ];
  return { checks, exhibits: [exhibitOf(tried, 'pass')] };
}

/**
 * Tries each stated path with each digest. A digest is read in three ways: as the entry's bytes, as the entry's hex
 * text, and as the leaf hash itself.
 */
function candidateProofsOf({ attestation, inclusion_proof: proof, log_entry: entry }: JsonObject): CandidateProof[] {
  const paths = [
    pathOf(proof, 'leaf_index', 'leaf_count', 'path'),
    pathOf(attestation, 'log_index', 'log_size', 'inclusion_proof_path'),
  ].filter((path) => path !== undefined);
  const digests = { receipt_digest: textAt(attestation, 'receipt_digest'), entry_hash: textAt(entry, 'entry_hash') };

  return Object.entries(digests).flatMap(([member, text = '']) => {
    const bytes = fromHex(text);
    const leaves = bytes?.length === 32 ? [leafHash(bytes), leafHash(utf8(toHex(bytes))), bytes] : [];
    return leaves.flatMap((leaf) =>
      paths.flatMap(({ index, size, path }) => {
        const walk = orUndefined(
          attempt(() => walkInclusion(leaf, { index: BigInt(index), size: BigInt(size), path })),
        );
        return walk ? { ...walk, member, leaf, index, size } : [];
      }),
    );
  });
}

/** The format of a path step is not documented. Only its hash is read, since the index and size determine its side. */
function pathOf(
  json: Json | undefined,
  indexName: string,
  sizeName: string,
  pathName: string,
): { index: number; size: number; path: Uint8Array[] } | undefined {
  const [index = NaN, size = NaN] = [numberAt(json, indexName), numberAt(json, sizeName)];
  const steps = valueAt(json, pathName);
  if (!Number.isSafeInteger(index) || !Number.isSafeInteger(size) || !Array.isArray(steps)) return undefined;
  const path = steps.map((step) => fromHex(asString(step) ?? textAt(step, 'hash') ?? '') ?? new Uint8Array());
  return { index, size, path };
}

function exhibitOf(
  { member, leaf, root, steps, index, size }: CandidateProof,
  status: ProofExhibit['status'],
): ProofExhibit {
  return {
    kind: 'proof',
    title: 'Inclusion proof, read as RFC 9162',
    status,
    leaf: toHex(leaf),
    path: steps.map(({ side, hash }) => ({ side, hash: toHex(hash) })),
    root: toHex(root),
    fields: [
      { label: 'Starts from', value: member },
      { label: 'Position, from 0', value: String(index) },
      { label: 'Entries in the log', value: String(size) },
    ],
  };
}
