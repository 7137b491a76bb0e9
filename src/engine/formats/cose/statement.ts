// A parsed COSE message, with everything that can be worked out before its payload file is found.
import { ASK_FOR_ANOTHER, checkCritical, checkEnvelope } from '../../cose/check-headers.ts';
import { type Claims, protectedClaims } from '../../cose/claims.ts';
import { signaturesOf, toBeSigned } from '../../cose/message.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { findSigningKey } from '../../crypto/signature.ts';
import { MalformedError, attempt } from '../../errors.ts';
import { enforce } from '../../limits.ts';
import { fail } from '../../report/checks.ts';
import type { CheckCode } from '../../report/codes.ts';
import type { Check } from '../../report/result.ts';
import type { Keyring } from '../../trust/trust.ts';
import { type Content, contentOf } from './content.ts';
import type { StatementFile } from './gather.ts';
import { type SignerCandidates, findCandidates } from './signer.ts';
import { tokenClaims } from './token.ts';

export interface Statement extends StatementFile {
  /** Undefined for a signed digest that cannot be read. */
  content: Content | undefined;
  /** The signed claims of the message as a whole: from its header, then from its payload if that is a CWT. */
  claims: Claims[];
  /** `claims` are those in a signer's own header, which only a COSE_Sign has. */
  signers: (SignerCandidates & { claims?: Claims })[];
  /** What is wrong with its headers. */
  checks: Check[];
}

export async function openStatement(source: StatementFile, keyring: Keyring): Promise<Statement> {
  const { message } = source;
  const checks = [...checkCritical(message, 'cose'), ...checkEnvelope(message)];
  const content = readOrFail(() => contentOf(message), 'cose.digest-form', 'The digest that it signs', checks);
  const claims = [
    readClaims(() => protectedClaims(message), checks),
    content?.form === 'embedded' ? readClaims(() => tokenClaims(message, content, content.bytes), checks) : undefined,
  ].filter((set) => set !== undefined);

  const signers: Statement['signers'] = [];
  for (const signature of signaturesOf(message)) {
    const isOwn = signature !== message;
    if (isOwn) checks.push(...checkCritical(signature, 'cose'));
    const own = isOwn ? readClaims(() => protectedClaims(signature), checks) : undefined;
    signers.push({ ...(await findCandidates(signature, own ?? claims[0], keyring)), claims: own });
    enforce('certificates', new Set(signers.flatMap(({ chain, bag }) => [...chain, ...bag])).size, source.file.path);
  }
  return { ...source, content, claims, signers, checks };
}

/**
 * Adds the CWT claims of a detached payload to the statement, so that detaching a token's payload cannot bypass its
 * expiry. `payload` is the detached file's content, given only after a signature has verified over it.
 */
export function withDetachedClaims(statement: Statement, payload: Uint8Array | undefined): Statement {
  const { message, content } = statement;
  if (!payload || !content) return statement;
  const checks = [...statement.checks];
  const claims = readClaims(() => tokenClaims(message, content, payload), checks);
  return { ...statement, checks, claims: claims ? [...statement.claims, claims] : statement.claims };
}

/** For each signature, the key that verifies it over `payload`, if any. */
export async function signingKeys(
  { message, signers }: Statement,
  payload: Uint8Array,
  aad: Uint8Array | undefined,
): Promise<(PublicKey | undefined)[]> {
  const found: (PublicKey | undefined)[] = [];
  // Verify one at a time, because each verification copies the payload.
  for (const { algorithm, keys, signature } of signers) {
    const signed = keys.length > 0 ? toBeSigned(message, payload, aad, signature) : undefined;
    found.push(algorithm && signed && (await findSigningKey(algorithm.scheme, keys, signature.signature, signed)));
  }
  return found;
}

function readClaims(parse: () => Claims | undefined, checks: Check[]): Claims | undefined {
  return readOrFail(parse, 'cose.claims', 'Its claims', checks);
}

/** Adds a failure to `checks` where `what` cannot be read. */
function readOrFail<T>(parse: () => T, code: CheckCode, what: string, checks: Check[]): T | undefined {
  const result = attempt(parse);
  if (!(result instanceof MalformedError)) return result;
  checks.push(fail(code, `${what} cannot be read: ${result.message}.`, ASK_FOR_ANOTHER));
  return undefined;
}
