// Timestamps in a message's headers (RFC 9921). Their authority never vouches for the signer.
import { LABEL } from '../../cose/labels.ts';
import type { Message } from '../../cose/message.ts';
import { type Cbor, asBytes } from '../../encoding/cbor-value.ts';
import { writeCbor } from '../../encoding/cbor-write.ts';
import { attempt, orUndefined } from '../../errors.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import { lazy } from '../../lazy.ts';
import type { Omission } from '../../report/result.ts';
import type { Context } from '../format.ts';

export async function checkTimestamps(
  message: Message,
  detached: Uint8Array | undefined,
  context: Context,
): Promise<Required<Outcome>> {
  const [ofSignature, ofPayload] = [
    message.unprotected.get(LABEL.signatureTimestamp),
    message.protected.get(LABEL.payloadTimestamp),
  ];
  const outcomes: Outcome[] = [];
  if (ofSignature !== undefined)
    outcomes.push(await checkToken(ofSignature, encodedSignatures(message), 'this signature', context));
  if (ofPayload !== undefined) {
    const { notChecked = [], ...outcome } = await checkToken(
      ofPayload,
      message.payload ?? detached,
      'this payload',
      context,
    );
    const caveat: Omission = {
      code: 'timestamp.payload-only',
      message: 'The timestamp of its payload does not date the signature, which may have been made at any later time.',
    };
    outcomes.push({ ...outcome, witnesses: [], notChecked: [...notChecked, caveat] });
  }
  return combine(outcomes);
}

/** Checks one timestamp token. Unless it fails or comes from a trusted authority, it does not affect the verdict. */
async function checkToken(
  value: Cbor,
  stamped: Uint8Array | undefined,
  what: string,
  context: Context,
): Promise<Outcome> {
  const unused = (why: string): Outcome => ({
    notChecked: [{ code: 'timestamp.unused', message: `The timestamp of ${what} was not relied on. ${why}` }],
  });
  if (!stamped) return unused('What it is over is not at hand.');
  const { checkTimestampOver } = await lazy(import('../../witness/timestamps/check.ts'));
  const outcome = await checkTimestampOver(asBytes(value) ?? new Uint8Array(), stamped, what, context);
  const doubt = outcome.checks.find(({ status }) => status === 'unverified');
  return doubt && !outcome.checks.some(({ status }) => status === 'fail') ? unused(doubt.message) : outcome;
}

function encodedSignatures(message: Message): Uint8Array | undefined {
  if (message.kind === 'COSE_Sign1') return writeCbor(message.signature);
  const items = message.signatures.map(({ protectedBytes, unprotected, signature }) => [
    protectedBytes,
    unprotected,
    signature,
  ]);
  return orUndefined(attempt(() => writeCbor(items)));
}
