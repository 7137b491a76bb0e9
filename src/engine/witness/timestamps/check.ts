// The checks on a timestamp token, the same for a loose file, a COSE header and a Sigstore bundle.
import { verifyDerSignature } from '../../crypto/der-signature.ts';
import { isWeakKey } from '../../crypto/signature.ts';
import { formatTime } from '../../encoding/time.ts';
import { quote } from '../../encoding/wording.ts';
import { MalformedError, attempt, orUndefined } from '../../errors.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Exhibit } from '../../report/exhibit.ts';
import type { Check, Omission, Signer } from '../../report/result.ts';
import { chainExhibit } from '../../trust/chain-exhibit.ts';
import type { Judge } from '../../trust/judge.ts';
import type { ListedSigning } from '../../trust/listed-standing.ts';
import type { Witness } from '../../trust/signing.ts';
import type { Keyring } from '../../trust/trust.ts';
import { type Certificate, certificatesOf, nameOf, readCertificate } from '../../trust/x509/certificate.ts';
import { type Refusal, type Token, matchesImprint, readTimestamp } from './read.ts';

export interface TimestampOutcome {
  checks: Check[];
  signers: Signer[];
  notChecked: Omission[];
  exhibits: Exhibit[];
  /** Holds one witness if every check passed and the authority is trusted, and is otherwise empty. */
  witnesses: Witness[];
  path: Certificate[];
}

export interface TimestampContext {
  keyring: Keyring;
  judge: Judge;
  at: Date;
  /** If true, trust only the authorities listed in Sigstore roots, and ignore the user's certificates. */
  isListedOnly?: boolean;
}

const TIME_STAMPING = '1.3.6.1.5.5.7.3.8';
const EXTENDED_KEY_USAGE = '2.5.29.37';
const STAMP_AGAIN = { text: 'Do not rely on its time. Ask for the original timestamp.' };

/** Checks a timestamp embedded in other evidence, which must cover `bytes`. `what` describes them in messages. */
export async function checkTimestampOver(
  encoded: Uint8Array,
  bytes: Uint8Array,
  what: string,
  context: TimestampContext,
): Promise<TimestampOutcome> {
  const token = attempt(() => readTimestamp(encoded));
  if ('imprint' in token && token.hash && !matchesImprint(token, bytes)) {
    return outcomeWith(fail('timestamp.imprint', `The timestamp is not over ${what}.`, STAMP_AGAIN));
  }
  return checkTimestamp(token, context);
}

/** Checks everything except the imprint, which the caller compares with its own data. */
export async function checkTimestamp(
  token: Token | Refusal | MalformedError,
  context: TimestampContext,
): Promise<TimestampOutcome> {
  if (token instanceof MalformedError)
    return outcomeWith(fail('timestamp.malformed', `The timestamp cannot be read: ${token.message}.`, STAMP_AGAIN));
  if ('refusal' in token) {
    return outcomeWith(
      unverified('timestamp.refused', `The authority gave no timestamp, but answered ${quote(token.refusal)}.`, {
        text: 'Ask it again.',
      }),
    );
  }
  const { scheme, time } = token;
  if (!scheme) return outcomeWith(unsupported('is signed with an algorithm'));
  if (!token.isContentSigned)
    return outcomeWith(fail('timestamp.signature', 'The timestamp was changed after it was signed.', STAMP_AGAIN));

  const bag = (await Promise.all(token.certificates.map(readCertificate))).flatMap((each) => orUndefined(each) ?? []);
  const certificate = await signerOf(token, bag, context.keyring);
  if (!certificate) {
    const next = {
      text: 'Get the timestamp authority’s certificates, and add its root to your trusted keys.',
      action: 'open-trust',
    } as const;
    return outcomeWith(
      unverified('timestamp.certificate', 'The certificate that signed the timestamp is not at hand.', next),
    );
  }
  const { key } = certificate;
  if (!key || isWeakKey(key)) return outcomeWith(unsupported('is signed with a key'));
  if (!(await verifyDerSignature(scheme, key, token.signature, token.signed))) {
    return outcomeWith(fail('timestamp.signature', 'The timestamp’s signature does not fit it.', STAMP_AGAIN));
  }
  if (!isForTimestamps(certificate)) {
    return outcomeWith(
      fail(
        'timestamp.purpose',
        `The certificate ${quote(nameOf(certificate))} is not meant for timestamps alone.`,
        STAMP_AGAIN,
      ),
    );
  }
  if (!token.hash) return outcomeWith(unsupported('names its data by a hash'));

  const signing: ListedSigning = {
    key,
    scheme,
    role: 'timestamps',
    codes: { trust: 'timestamp.trust' },
    times: [time],
  };
  const { checks, signers, notChecked, vouched, chain } = context.isListedOnly
    ? await context.judge.assessListedAuthority(signing, certificate)
    : await context.judge.assessTimestampAuthority(signing, certificate, bag);
  const expiry = `The timestamp authority’s certificate expired on ${formatTime(certificate.notAfter)}. Whoever stole its key since could backdate.`;
  return {
    checks: [pass('timestamp.signature', `The timestamp is intact, and gives ${formatTime(time)}.`), ...checks],
    signers,
    notChecked: [
      ...notChecked,
      ...(certificate.notAfter < context.at ? [{ code: 'timestamp.expired', message: expiry } as const] : []),
    ],
    exhibits: chainExhibit('Timestamp authority’s chain', [certificate], chain),
    witnesses: vouched.map((by) => ({ by, log: undefined, time })),
    path: chain?.path ?? [],
  };
}

async function signerOf(token: Token, bag: readonly Certificate[], keyring: Keyring): Promise<Certificate | undefined> {
  const signs = ({ der }: Certificate): boolean => token.isSignedBy(der);
  const available = [...bag, ...certificatesOf([...keyring.trusted, ...keyring.supplied])].find(signs);
  return (
    available ??
    (await keyring.listings())
      .flatMap(({ authorities }) => authorities.timestamps.flatMap(({ certificates }) => certificates))
      .find(signs)
  );
}

/** Whether time stamping is the only extended key usage, and is marked critical (RFC 3161, section 2.3). */
function isForTimestamps({ extendedKeyUsage, rawExtensions }: Certificate): boolean {
  return (
    extendedKeyUsage?.join() === TIME_STAMPING &&
    rawExtensions.some(({ oid, critical }) => oid === EXTENDED_KEY_USAGE && critical)
  );
}

function unsupported(clause: string): Check {
  return unverified(
    'timestamp.unsupported',
    `The timestamp ${clause} that is too weak, or that Sealcheck does not know.`,
    { text: 'Ask for a timestamp with SHA-256.' },
  );
}

function outcomeWith(check: Check): TimestampOutcome {
  return { checks: [check], signers: [], notChecked: [], exhibits: [], witnesses: [], path: [] };
}
