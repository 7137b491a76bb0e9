// Checks standalone RFC 3161 timestamp files against the files that they stamp.
import { mapConcurrently } from '../../collections.ts';
import { toHex } from '../../encoding/bytes.ts';
import { formatTime } from '../../encoding/time.ts';
import { quote } from '../../encoding/wording.ts';
import { type MalformedError, asMalformed } from '../../errors.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { checkArtifact } from '../../pairing/artifact.ts';
import { mayBeOfKind } from '../../pairing/kinds.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import { DIGESTS, type Want, newDelivery } from '../../pairing/want.ts';
import { fieldsOf } from '../../report/fields.ts';
import type { Omission } from '../../report/result.ts';
import { hasPassed } from '../../report/verdict.ts';
import { checkTimestamp } from '../../witness/timestamps/check.ts';
import { type Refusal, type Token, readTimestamp } from '../../witness/timestamps/read.ts';
import type { Context, Recognised } from '../format.ts';

interface Stamp {
  file: EvidenceFile;
  read: Token | Refusal | MalformedError;
  wants: Want[];
}

const MEANING: Omission = {
  code: 'timestamp.meaning',
  message: 'Who made the file. A timestamp shows only when it existed, and anyone can have any file stamped.',
};

export async function recogniseTimestamps(files: EvidenceFile[], context: Context): Promise<Recognised> {
  const stamps = await mapConcurrently(files, async (file): Promise<Stamp> => {
    const read = await file.memo(readFile).catch(asMalformed);
    return { file, read, wants: 'imprint' in read ? wantOf(file, read) : [] };
  });
  return {
    evidence: files,
    wants: () => stamps.flatMap(({ wants }) => wants),
    check: async (pairs) => ({ findings: await mapConcurrently(stamps, (stamp) => check(stamp, pairs, context)) }),
  };
}

async function readFile(file: EvidenceFile): Promise<Token | Refusal> {
  return readTimestamp(await file.bytes());
}

function wantOf(file: EvidenceFile, { hash, imprint }: Token): Want[] {
  if (!hash) return [];
  const names = /^(.+)\.(?:tsr|tst)$/i.exec(file.name)?.slice(1) ?? [];
  const digest = { of: DIGESTS[hash], value: toHex(imprint) };
  return [
    {
      by: newDelivery([file]),
      role: 'stamped',
      names,
      digest,
      isOfKind: (other) => mayBeOfKind(names[0] ?? '', other),
    },
  ];
}

async function check({ file, read, wants }: Stamp, pairs: Pairs, context: Context): Promise<Finding> {
  const { path, ...outcome } = await checkTimestamp(read, context);
  const artifact = await checkArtifact(wants, pairs, 'timestamp.imprint', 'stamped');
  const token = 'imprint' in read ? read : undefined;
  const [witness] = outcome.witnesses;
  const fields = fieldsOf({
    Time: token?.time,
    Accuracy: token?.accuracySeconds ? `${token.accuracySeconds} s` : undefined,
    [token?.hash ?? 'Digest']: token && toHex(token.imprint),
    Policy: token?.policy,
    Nonce: token?.nonce,
    'Serial number': token?.serial,
  });
  const signed = hasPassed(outcome.checks, 'timestamp.signature');
  return newFinding({
    ...outcome,
    ...artifact,
    format: 'timestamp',
    title: 'RFC 3161 timestamp',
    files: [file, ...context.keyring.filesFor(path)],
    checks: [...outcome.checks, ...artifact.checks],
    requires: { vouching: ['timestamp.signature', 'timestamp.trust'], complete: ['timestamp.imprint'] },
    verifiedSummary:
      token && witness
        ? `${quote(artifact.covered[0]?.name ?? '')} existed on ${formatTime(token.time)}, according to ${quote(witness.by.name)}; this shows when, and not who made it.`
        : '',
    scope: hasPassed(artifact.checks, 'timestamp.imprint') ? 'content' : 'seal',
    notChecked: [MEANING, ...outcome.notChecked],
    claims: token
      ? { time: token.time.toISOString(), hash: token.hash ?? null, digest: toHex(token.imprint), policy: token.policy }
      : {},
    exhibits: token
      ? [{ kind: 'fields', title: 'What it says', signed, prominent: true, fields }, ...outcome.exhibits]
      : [],
  });
}
