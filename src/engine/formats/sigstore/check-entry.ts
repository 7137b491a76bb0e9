// Checks one log entry: that it records this bundle, and that its log signed it.
import { equalBytes, toBase64, toHex, utf8 } from '../../encoding/bytes.ts';
import { formatTime } from '../../encoding/time.ts';
import { MalformedError, UnsupportedError, asMalformed } from '../../errors.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { ProofExhibit } from '../../report/exhibit.ts';
import { fieldsOf } from '../../report/fields.ts';
import type { Check } from '../../report/result.ts';
import { GET_ROOT } from '../../trust/listed-standing.ts';
import type { ListedLog } from '../../trust/listings.ts';
import { leafHash, walkInclusion } from '../../witness/merkle.ts';
import { type Bundle, type LogEntry, USE_OWN_TOOL } from './bundle.ts';
import { isSignedBy, readCheckpoint } from './checkpoint.ts';
import { loggedSigner } from './log-body.ts';
import { findVerifyingScheme } from './schemes.ts';

export interface CheckedEntry {
  checks: Check[];
  /** The certificate or key that it records. */
  signer?: Uint8Array;
  /** The log that signed the entry. The judge decides later whether that log is trusted. */
  log?: ListedLog;
  /** The time that the log signed. */
  time?: Date | undefined;
  proof?: ProofExhibit | undefined;
}

export const GET_AGAIN = { text: 'Do not rely on it. Get the attestation again from its source.' };

const UNKNOWN_LOG = unverified('sigstore.log', 'Its log is in no Sigstore root that you trust.', GET_ROOT);

export async function checkEntry(entry: LogEntry, bundle: Bundle, logs: readonly ListedLog[]): Promise<CheckedEntry> {
  try {
    return await checkEntryOrThrow(
      entry,
      bundle,
      logs.filter(({ id }) => id === entry.logId),
    );
  } catch (error) {
    const { message } = asMalformed(error);
    const check =
      error instanceof UnsupportedError
        ? unverified('sigstore.unsupported', `The log entry cannot be checked: ${message}.`, { text: USE_OWN_TOOL })
        : fail('sigstore.entry', `The log entry does not hold: ${message}.`, GET_AGAIN);
    return { checks: [check] };
  }
}

async function checkEntryOrThrow(entry: LogEntry, bundle: Bundle, logs: readonly ListedLog[]): Promise<CheckedEntry> {
  if (!entry[bundle.needs])
    throw new MalformedError(`it lacks the log’s ${bundle.needs}, which this version of a bundle needs`);
  const signer = loggedSigner(entry, bundle);
  if (bundle.certificate && !equalBytes(signer, bundle.certificate))
    throw new MalformedError('it records another certificate');

  const { proof, promise, integratedTime, index } = entry;
  const time = promise && new Date(Number(integratedTime) * 1000);
  if (time && Number.isNaN(time.getTime())) throw new MalformedError('its time is outside the calendar');
  const checkpoint = proof && readCheckpoint(proof.checkpoint);
  const leaf = leafHash(entry.body);
  const walk = proof && walkInclusion(leaf, proof);
  if (
    walk &&
    checkpoint &&
    !(equalBytes(walk.root, proof.root) && equalBytes(walk.root, checkpoint.root) && proof.size === checkpoint.size)
  ) {
    throw new MalformedError('its proof does not lead to the root in its checkpoint');
  }
  const exhibit: ProofExhibit | undefined = walk && {
    kind: 'proof',
    title: 'Inclusion proof',
    status: 'unknown',
    leaf: toHex(leaf),
    path: walk.steps.map(({ side, hash }) => ({ side, hash: toHex(hash) })),
    root: toHex(walk.root),
    fields: fieldsOf({
      Log: logs[0]?.name,
      'Position in the tree': String(proof.index),
      'Entries in the tree': String(proof.size),
      Time: time,
    }),
  };
  if (logs.length === 0) return { checks: [UNKNOWN_LOG], signer, proof: exhibit };

  const promised = utf8(
    `{"body":"${toBase64(entry.body)}","integratedTime":${integratedTime},"logID":"${entry.logId}","logIndex":${index}}`,
  );
  let unsigned = 'promise';
  for (const log of logs) {
    if (promise && !(await findVerifyingScheme(log.key, promise, promised))) continue;
    unsigned = 'checkpoint';
    if (checkpoint && !(await isSignedBy(checkpoint, log))) continue;
    const message = `A log recorded this very signature${time ? ` on ${formatTime(time)}` : ''}, as entry ${index}.`;
    return {
      checks: [pass('sigstore.entry', promise ? message : 'A log recorded this very signature.')],
      signer,
      log,
      time,
      proof: exhibit,
    };
  }
  throw new MalformedError(`its ${unsigned} does not bear the log’s signature`);
}
