// Runs every check on one bundle except the artifact comparison. The evaluation time is not used.
import { firstOfEach } from '../../collections.ts';
import { earliest, formatTime } from '../../encoding/time.ts';
import { MalformedError, UnsupportedError } from '../../errors.ts';
import { type Outcome, combine } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { lazy } from '../../lazy.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Check, Signer } from '../../report/result.ts';
import type { Listings } from '../../trust/listings.ts';
import { type Witness, independentWitnesses } from '../../trust/signing.ts';
import type { Context } from '../format.ts';
import { type Bundle, USE_OWN_TOOL } from './bundle.ts';
import { type CheckedEntry, GET_AGAIN, checkEntry } from './check-entry.ts';
import { checkCertificateSigner, checkManagedKeySigner } from './check-signer.ts';
import type { Origin } from './identity.ts';
import type { BundleOrError } from './unwrap.ts';

export interface CheckedBundle extends Required<Outcome> {
  bundle?: Bundle;
  origin?: Origin | undefined;
  signedAt?: Date | undefined;
}

const NPM_PUBLISH = 'https://github.com/npm/attestation/';
const ASK_FOR_WHOLE = { text: 'Ask the signer for the whole bundle, with its log entry or timestamp.' };
const NO_TIME = unverified(
  'sigstore.time',
  'No log or timestamp that you trust shows when it was signed.',
  ASK_FOR_WHOLE,
);
const NOT_LOGGED = unverified(
  'sigstore.log',
  'It has no entry in a log of its own root, which that root requires.',
  ASK_FOR_WHOLE,
);
const REGISTRY_ONLY = unverified(
  'sigstore.registry',
  'This is only npm’s word that the package was published, which anyone can do. It does not show who built it.',
  {
    text: 'Add the package’s provenance attestation, if it has one.',
    action: 'add-files',
  },
);

export function isPublishAttestation(bundle: Bundle | undefined): boolean {
  return !!bundle?.envelope?.predicateType.startsWith(NPM_PUBLISH);
}

export async function checkBundle(
  bundle: BundleOrError,
  artifact: EvidenceFile | undefined,
  context: Context,
): Promise<CheckedBundle> {
  if (bundle instanceof MalformedError) return combine([{ checks: [unreadable(bundle)] }]);
  const listed = (await context.keyring.listings()).flatMap(({ logs }) => logs);
  const [entries, stamps] = await Promise.all([
    Promise.all(bundle.entries.map((entry) => checkEntry(entry, bundle, listed))),
    checkTimestamps(bundle, context),
  ]);
  const times = [...entries, ...stamps.witnesses].flatMap(({ time }) => time ?? []);
  const logs = await Promise.all(entries.map((entry) => judgeLog(entry, times, context)));
  const witnessed = {
    artifact,
    logged: entries.flatMap(({ signer }) => signer ?? []),
    witnesses: [...combine(logs).witnesses, ...stamps.witnesses],
  };
  const {
    key,
    origin,
    roots = [],
    authentic,
    trusted = {},
  } = await (bundle.certificate
    ? checkCertificateSigner(bundle, bundle.certificate, witnessed, context)
    : checkManagedKeySigner(bundle, witnessed, context));

  const witnesses = independentWitnesses(key ? [key] : [], witnessed.witnesses);
  const signedAt = earliest(witnesses.map(({ time }) => time));
  const isLogged = logs.some((log) => log.roots.some((root) => roots.includes(root)));
  const proven = combine([
    authentic,
    ...logs,
    stamps,
    { checks: [signedAt ? pass('sigstore.time', `The signature existed on ${formatTime(signedAt)}.`) : NO_TIME] },
    { checks: !isLogged && roots.some(({ needsLogEntry }) => needsLogEntry) ? [NOT_LOGGED] : [] },
    { checks: isPublishAttestation(bundle) ? [REGISTRY_ONLY] : [] },
  ]);
  // Unless every other check has passed, show the signer's name only as a claim, and do not offer to trust it.
  const isAuthentic = proven.checks.every(({ status }) => status === 'pass');
  const signers = (trusted.signers ?? []).map((signer) => (isAuthentic ? signer : asUnconfirmedSigner(signer)));
  const all = combine([proven, trusted]);
  return { ...all, bundle, origin, signedAt, witnesses, signers: [...signers, ...distinctRoots(proven.signers)] };
}

async function checkTimestamps({ timestamps, signature }: Bundle, context: Context): Promise<Required<Outcome>> {
  if (timestamps.length === 0) return combine([]);
  const { checkTimestampOver } = await lazy(import('../../witness/timestamps/check.ts'));
  const listedOnly = { ...context, isListedOnly: true };
  const outcome = combine(
    await Promise.all(timestamps.map((each) => checkTimestampOver(each, signature, 'this signature', listedOnly))),
  );
  return { ...outcome, exhibits: [] };
}

async function judgeLog(
  { checks, log, time, proof }: CheckedEntry,
  times: Date[],
  { judge }: Context,
): Promise<Outcome & { roots: Listings[] }> {
  if (!log) return { checks, exhibits: proof ? [proof] : [], roots: [] };
  // If neither the log nor a timestamp gives a time, judge the log at the start of its own validity period. The bundle
  // is still reported as having no time.
  const signing = { key: log.key, role: 'log', codes: { trust: 'sigstore.log' } } as const;
  const { vouched, roots, ...judged } = await judge.assessListedLog(
    { ...signing, times: times.length > 0 ? times : [log.from] },
    'logs',
  );
  return {
    checks: [...checks, ...judged.checks],
    signers: judged.signers,
    exhibits: proof ? [{ ...proof, status: vouched.length > 0 ? 'pass' : 'unknown' }] : [],
    witnesses: vouched.map((by): Witness => ({ by, log: by.name, time })),
    roots,
  };
}

function asUnconfirmedSigner({ role, standing, claimedName, fingerprint, name }: Signer): Signer {
  const isLimited = standing === 'revoked' || standing === 'outside-period';
  return { role, claimedName, fingerprint, ...(isLimited ? { standing, name } : { standing: 'unknown' }) };
}

/**
 * Lists each root once, with its worst standing. The certificate authority, log and timestamp authority usually share
 * one root.
 */
function distinctRoots(signers: readonly Signer[]): Signer[] {
  const worstFirst = signers.toSorted((a, b) => Number(a.standing === 'trusted') - Number(b.standing === 'trusted'));
  const named = worstFirst.filter(({ fingerprint }) => fingerprint);
  return firstOfEach(named, ({ fingerprint = '' }) => fingerprint).map((signer) => ({
    ...signer,
    role: 'root',
    algorithm: undefined,
  }));
}

function unreadable(error: MalformedError): Check {
  return error instanceof UnsupportedError
    ? unverified('sigstore.unsupported', `The bundle cannot be checked: ${error.message}.`, { text: USE_OWN_TOOL })
    : fail('sigstore.bundle', `The bundle cannot be read: ${error.message}.`, GET_AGAIN);
}
