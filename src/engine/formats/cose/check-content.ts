// Checks a statement's signatures together with the content that they are over.
import { sha256 } from '../../crypto/hash.ts';
import type { PublicKey } from '../../crypto/public-key.ts';
import { equalBytes, toHex } from '../../encoding/bytes.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError, asMalformed, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, missing, pass, unverified } from '../../report/checks.ts';
import type { Check, CoveredFile, NextStep } from '../../report/result.ts';
import { signedName } from './file-names.ts';
import type { Pairing } from './find-payloads.ts';
import { CERTIFICATE_MISSING, type Candidates } from './signer.ts';
import { type Statement, signingKeys } from './statement.ts';

export interface ContentOutcome {
  /** For each signature, the key under which it is good, and what there is to say of it. */
  signatures: { key?: PublicKey; checks: Check[] }[];
  checks: Check[];
  coverage: CoveredFile[];
  /** A detached payload, where a signature is good over it. */
  detached?: Uint8Array;
}

type Comparison = Pick<ContentOutcome, 'checks' | 'coverage'>;

const GET_ORIGINAL = { text: 'Do not rely on it. Ask the issuer for the original.' };
const ADD_KEY: NextStep = {
  text: 'Get the signer’s public key or certificate, and add it to your trusted keys (on the command line, --trust).',
  action: 'open-trust',
};

export async function checkContent(
  statement: Statement,
  pairing: Pairing | undefined,
  aad: Uint8Array | undefined,
): Promise<ContentOutcome> {
  const { message, content, signers } = statement;
  const read = pairing && (await readPayload(statement, pairing.file).catch(asMalformed));
  const signed = message.payload ?? orUndefined(read);
  const keys = signed ? await signingKeys(statement, signed, aad) : [];
  const signatures = signers.map((signer, index) => {
    const key = keys[index];
    const isDecided = !signed || signer.checks.some(({ status }) => status !== 'note');
    const verdict = isDecided ? [] : [checkSignature(signer, key, message.payload ? undefined : pairing, !!aad)];
    return { key, checks: [...signer.checks, ...verdict] };
  });
  const detached = content?.form === 'detached' && keys.some((key) => key) ? signed : undefined;
  return { signatures, detached, ...compare(statement, pairing, read, signatures) };
}

/** `read` is what `readPayload` gave for the paired file. */
function compare(
  statement: Statement,
  pairing: Pairing | undefined,
  read: Uint8Array | MalformedError | undefined,
  signatures: ContentOutcome['signatures'],
): Comparison {
  const { content } = statement;
  const unchecked = pairing ? [covered(pairing.file, 'unchecked')] : [];
  if (!content) return { checks: [], coverage: unchecked };
  if (content.form === 'indirect' && !content.hash) return { checks: [UNKNOWN_HASH], coverage: unchecked };
  if (pairing && read instanceof MalformedError)
    return { checks: [unreadable(pairing.file, read)], coverage: unchecked };
  const supplied = orUndefined(read);
  if (content.form === 'embedded') return compareCopy(content.bytes, pairing?.file, supplied);
  if (!pairing || !supplied) return absent(statement);
  if (content.form === 'indirect' && content.digest) return compareDigest(content.digest, pairing, supplied);
  return compareBySignatures(pairing.file, signatures);
}

/** As much of the file as the check needs: its digest, or for a detached signature all of it. */
async function readPayload({ content, signers }: Statement, file: EvidenceFile): Promise<Uint8Array | undefined> {
  if (content?.form === 'embedded') return file.digest('SHA-256');
  if (content?.form === 'indirect') return content.hash && file.digest(content.hash);
  return signers.some(({ keys }) => keys.length > 0) ? file.bytes() : new Uint8Array();
}

function checkSignature(
  signer: Candidates,
  key: PublicKey | undefined,
  detached: Pairing | undefined,
  hasAad: boolean,
): Check {
  if (key) return pass('cose.signature', `The ${signer.algorithm?.name ?? ''} signature is intact.`);
  if (signer.isNamed) {
    const aad = hasAad ? ' The external data that you gave may also be wrong.' : '';
    const what = detached
      ? `The signature does not fit ${quote(detached.file.path)}: ${whatBefell(detached)}.`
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

function compareCopy(carried: Uint8Array, file?: EvidenceFile, digest?: Uint8Array): Comparison {
  if (!file || !digest) return { checks: [pass('cose.payload', 'The message carries its payload.')], coverage: [] };
  if (equalBytes(digest, sha256(carried))) return { checks: [isSigned(file)], coverage: [covered(file, 'match')] };
  const message = `${quote(file.path)} differs from the signed copy inside the signature.`;
  const next = { text: 'Do not rely on that file. Save the payload from the signature and use it instead.' };
  return { checks: [fail('cose.copy', message, next)], coverage: [covered(file, 'differs')] };
}

function compareDigest(digest: Uint8Array, pairing: Pairing, computed: Uint8Array): Comparison {
  const { file } = pairing;
  const digests = { expected: toHex(digest), actual: toHex(computed) };
  if (digests.expected === digests.actual) {
    return { checks: [isSigned(file)], coverage: [{ ...covered(file, 'match'), ...digests }] };
  }
  const message = `${quote(file.path)} does not have the signed digest: ${whatBefell(pairing)}.`;
  return {
    checks: [fail('cose.digest', message, GET_ORIGINAL)],
    coverage: [{ ...covered(file, 'differs'), ...digests }],
  };
}

/** Where the message holds neither the file nor its digest, only the signatures can tell. */
function compareBySignatures(file: EvidenceFile, signatures: ContentOutcome['signatures']): Comparison {
  if (signatures.some(({ key }) => key)) return { checks: [isSigned(file)], coverage: [covered(file, 'match')] };
  const checks = signatures.flatMap((signature) => signature.checks);
  const isBad = checks.some(({ code, status }) => code === 'cose.signature' && status === 'fail');
  return { checks: [], coverage: [covered(file, isBad ? 'differs' : 'unchecked')] };
}

function absent({ content, message, file }: Statement): Comparison {
  const name = signedName(file.name);
  const hint = name && /\.[a-z]\w*$/i.test(name) ? `, probably ${quote(name)}` : '';
  const next: NextStep = {
    text: `Add the file that was signed${hint}. Only an unchanged copy will fit.`,
    action: 'add-files',
  };
  const digest = content?.form === 'indirect' ? content.digest : null;
  const check = message.payload
    ? missing('cose.payload-missing', 'It signs the digest of a file, and no file here has that digest.', next)
    : unverified('cose.payload-missing', 'The signature cannot be checked without the file that was signed.', next);
  const entry = { path: name ?? 'the signed file', role: 'payload', status: 'absent' } as const;
  return { checks: [check], coverage: [{ ...entry, ...(digest && { expected: toHex(digest) }) }] };
}

function unreadable(file: EvidenceFile, { message }: MalformedError): Check {
  return unverified('cose.payload-unreadable', `${quote(file.path)} cannot be read: ${message}.`, {
    text: 'Get a whole copy of the file.',
    action: 'add-files',
  });
}

function whatBefell({ isGuess }: Pairing): string {
  return isGuess ? 'it was changed, or is not the file that was signed' : 'it is not as it was signed';
}

function isSigned(file: EvidenceFile): Check {
  return pass('cose.payload', `${quote(file.path)} is the file that the signature is about, unchanged.`);
}

function covered({ path, size }: EvidenceFile, status: CoveredFile['status']): CoveredFile {
  return { path, role: 'payload', status, size };
}
