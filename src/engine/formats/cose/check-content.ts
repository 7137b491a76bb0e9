// Checks a statement's signatures together with the content that they cover.
import type { PublicKey } from '../../crypto/public-key.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError, asMalformed, orUndefined, remedyFor } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { describeCoverage } from '../../pairing/coverage.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import { fail, missing, pass, unverified } from '../../report/checks.ts';
import type { CheckCode } from '../../report/codes.ts';
import type { Check, CoveredFile, NextStep } from '../../report/result.ts';
import { signedName } from './file-names.ts';
import { type PayloadWant, readPayload } from './payload.ts';
import { CERTIFICATE_MISSING, type SignerCandidates } from './signer.ts';
import { type Statement, signingKeys } from './statement.ts';

export interface ContentOutcome {
  /** For each signature, the key that verifies it (if any) and its checks. */
  signatures: { key?: PublicKey; checks: Check[] }[];
  checks: Check[];
  coverage: CoveredFile[];
  covered: EvidenceFile[];
  /** The file that was compared with the statement. */
  file?: EvidenceFile | undefined;
  /** The detached payload, if a signature verifies over it. */
  detached?: Uint8Array;
}

interface Pairing {
  file: EvidenceFile;
  fits: boolean;
  isGuess: boolean;
}

/** The checks whose failure shows that a file is not the signed one. */
const MISMATCH_CODES: CheckCode[] = ['cose.signature', 'cose.digest', 'cose.copy'];
const GET_ORIGINAL = { text: 'Do not rely on it. Ask the issuer for the original.' };
const ADD_KEY: NextStep = {
  text: 'Get the signer’s public key or certificate, and add it to your trusted keys (on the command line, --trust).',
  action: 'open-trust',
};

export function pairingOf(payload: PayloadWant | undefined, pairs: Pairs): Pairing | undefined {
  const { matches = [], differs = [], isGuess = false } = payload ? pairs.of(payload) : {};
  const file = differs[0] ?? matches[0];
  return file && { file, fits: differs.length === 0, isGuess };
}

export async function checkContent(
  statement: Statement,
  payload: PayloadWant | undefined,
  pairs: Pairs,
  aad: Uint8Array | undefined,
): Promise<ContentOutcome> {
  const { message, content, signers } = statement;
  const pairing = pairingOf(payload, pairs);
  const read = pairing && (await readPayload(statement, pairing.file).catch(asMalformed));
  const signed = message.payload ?? orUndefined(read);
  const keys = message.payload
    ? await signingKeys(statement, message.payload, aad)
    : pairing && (await payload?.keysOver(pairing.file));

  const signatures = signers.map((signer, index) => {
    const key = keys?.[index];
    const isDecided = !signed || signer.checks.some(({ status }) => status !== 'note');
    const verdict = isDecided ? [] : [checkSignature(signer, key, message.payload ? undefined : pairing, !!aad)];
    return { key, checks: [...signer.checks, ...verdict] };
  });
  const own = comparePayload(statement, pairing, read);
  const showsMismatch = ({ code, status }: Check): boolean => status === 'fail' && MISMATCH_CODES.includes(code);
  const isDecided = [...own, ...(message.payload ? [] : signatures.flatMap(({ checks }) => checks))].some(
    showsMismatch,
  );
  const { checks, ...covering } = await describeCoverage(payload ? [payload] : [], pairs, isDecided);
  const detached = content?.form === 'detached' && keys?.some(Boolean) ? signed : undefined;
  return { signatures, detached, file: pairing?.file, checks: [...own, ...checks], ...covering };
}

/** `read` is what `readPayload` gave for the paired file. */
function comparePayload(statement: Statement, pairing: Pairing | undefined, read: unknown): Check[] {
  const { content } = statement;
  if (!content) return [];
  if (content.form === 'indirect' && !content.hash) return [UNKNOWN_HASH];
  if (!pairing)
    return [
      content.form === 'embedded'
        ? pass('cose.payload', 'The message carries its payload.')
        : payloadMissingCheck(statement),
    ];

  const name = quote(pairing.file.path);
  if (read instanceof MalformedError) {
    const next = { text: remedyFor(read), action: 'add-files' } as const;
    return [unverified('cose.payload-unreadable', `${name} cannot be read: ${read.message}.`, next)];
  }
  if (pairing.fits) return [pass('cose.payload', `${name} is the file that the signature is about, unchanged.`)];
  if (content.form === 'embedded') {
    const next = { text: 'Do not rely on that file. Save the payload from the signature and use it instead.' };
    return [fail('cose.copy', `${name} differs from the signed copy inside the signature.`, next)];
  }
  // If the message holds neither the file nor its digest, only the signature checks can report a mismatch.
  if (content.form === 'detached' || !content.digest) return [];
  return [fail('cose.digest', `${name} does not have the signed digest: ${explainMismatch(pairing)}.`, GET_ORIGINAL)];
}

function checkSignature(
  signer: SignerCandidates,
  key: PublicKey | undefined,
  detached: Pairing | undefined,
  hasAad: boolean,
): Check {
  if (key) return pass('cose.signature', `The ${signer.algorithm?.name ?? ''} signature is intact.`);
  if (signer.isNamed) {
    const aad = hasAad ? ' The external data that you gave may also be wrong.' : '';
    const what = detached
      ? `The signature does not fit ${quote(detached.file.path)}: ${explainMismatch(detached)}.`
      : 'The signature does not fit: the message was changed after signing, or another key made it.';
    const text = `${GET_ORIGINAL.text}${hasAad ? '' : ' If it was signed with external data, supply that (--aad).'}`;
    return fail('cose.signature', what + aad, { text });
  }
  if (signer.isLeafAbsent) return CERTIFICATE_MISSING;
  const message =
    signer.keys.length > 0
      ? 'None of your trusted keys fits the signature: either its signer is not among them, or it was changed.'
      : 'The signature cannot be checked, as you do not have the signer’s key.';
  return unverified('cose.key-missing', message, ADD_KEY);
}

const UNKNOWN_HASH = unverified('cose.hash', 'It signs a digest made with a hash that is too weak, or is unknown.', {
  text: 'Ask the issuer for a signature that uses SHA-256, SHA-384 or SHA-512.',
});

function payloadMissingCheck({ message, file }: Statement): Check {
  const name = signedName(file.name);
  const hint = name && /\.[a-z]\w*$/i.test(name) ? `, probably ${quote(name)}` : '';
  const next: NextStep = {
    text: `Add the file that was signed${hint}. Only an unchanged copy will fit.`,
    action: 'add-files',
  };
  return message.payload
    ? missing('cose.payload-missing', 'It signs the digest of a file, and no file here has that digest.', next)
    : unverified('cose.payload-missing', 'The signature cannot be checked without the file that was signed.', next);
}

function explainMismatch({ isGuess }: Pairing): string {
  return isGuess ? 'it was changed, or is not the file that was signed' : 'it is not as it was signed';
}
