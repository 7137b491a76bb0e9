import type { PublicKey } from '../../crypto/public-key.ts';
import { equalBytes, toHex } from '../../encoding/bytes.ts';
import { formatTime } from '../../encoding/time.ts';
import { MalformedError, orUndefined } from '../../errors.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import { fail, note, pass, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import type { Judge } from '../../trust/judge.ts';
import type { Context } from '../format.ts';
import { type Copy, isSignedBy } from './copies.ts';
import { type SealRecord, fieldBytes, recordBytes } from './record.ts';

export function malformedCopies(copies: readonly Copy[]): Check[] {
  return copies.flatMap(({ where, content }) =>
    content instanceof MalformedError
      ? [fail('seal.record', `The seal is broken in ${where}: ${content.message}.`)]
      : [],
  );
}

/**
 * Checks that every copy is the same record. A barcode does not store `barcode_digest`, so `checkChannels` compares
 * that member instead.
 */
export function checkCopies(record: SealRecord, copies: readonly Copy[]): Check[] {
  const holders = copies.flatMap(({ where, isBarcode, content }) => {
    const copy = orUndefined(content)?.record;
    return copy ? [{ where, copy: isBarcode ? { ...copy, barcode_digest: record.barcode_digest } : copy }] : [];
  });
  const [first] = holders;
  const differing = holders.filter(({ copy }) => !equalBytes(recordBytes(copy), recordBytes(record)));
  if (first && differing.length > 0) {
    return differing.map(({ where }) =>
      fail('seal.copies', `The record in ${where} is not the one in ${first.where}.`),
    );
  }
  const agreeing = holders.length > 1 ? `, and its ${holders.length} copies agree` : '';
  return malformedCopies(copies).length > 0 ? [] : [pass('seal.record', `The record is well formed${agreeing}.`)];
}

export async function checkSignature(
  record: SealRecord,
  copies: readonly Copy[],
  { judge, at }: Context,
): Promise<Outcome> {
  const signatures = copies.flatMap(({ content }) => orUndefined(content)?.signature ?? []);
  if (signatures.length === 0) {
    const next = { text: 'Add seal.sig, or the seal’s picture.', action: 'add-files' } as const;
    return { checks: [unverified('seal.signature', 'The record came without its signature.', next)] };
  }
  const distinct = new Map(signatures.map((signature) => [toHex(signature), signature]));
  const results = await Promise.all([...distinct.values()].map((signature) => isSignedBy(record, signature)));
  if (!results.includes(true)) {
    return {
      checks: [
        fail('seal.signature', 'The signature does not fit the record: the seal was changed after signing, or forged.'),
      ],
    };
  }

  const key = { type: 'Ed25519', bytes: fieldBytes(record.public_key) } as const;
  const issuedAt = new Date(record.issued_at);
  const checks = [
    results.includes(false)
      ? fail('seal.signature', 'One copy of the signature does not fit the record.')
      : pass('seal.signature', 'The Ed25519 signature fits the record.'),
  ];
  if (issuedAt > at) {
    checks.push(
      note(
        'seal.issued-later',
        `It is dated after the time of this check, ${formatTime(at)}. One of the two clocks may be wrong.`,
      ),
    );
  }
  return combine([{ checks }, await judgeIssuer(key, issuedAt, judge)]);
}

export function judgeIssuer(key: PublicKey, claimedTime: Date | undefined, judge: Judge): Promise<Outcome> {
  return judge.assessSigning({ key, role: 'issuer', codes: { trust: 'seal.trust' }, claimedTime });
}
