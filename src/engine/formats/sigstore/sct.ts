// The signed certificate timestamps in a certificate: logs' promises to publish it (RFC 6962, section 3).
import { sha256 } from '../../crypto/hash.ts';
import { concat, toHex, viewOf } from '../../encoding/bytes.ts';
import { TAG, contentOf, membersOf, readDerElements, readOid, writeDer } from '../../encoding/der.ts';
import { MalformedError, attempt } from '../../errors.ts';
import { enforceOnPart } from '../../limits.ts';
import { fail, pass, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import type { Judge } from '../../trust/judge.ts';
import { GET_ROOT } from '../../trust/listed-standing.ts';
import type { Listings } from '../../trust/listings.ts';
import type { Certificate } from '../../trust/x509/certificate.ts';
import { subjectSpkiOf } from '../../trust/x509/subject-key.ts';
import { GET_AGAIN } from './check-entry.ts';
import { findVerifyingScheme } from './schemes.ts';

interface Sct {
  logId: string;
  milliseconds: Uint8Array;
  /** Includes the two-byte length prefix. */
  extensions: Uint8Array;
  signature: Uint8Array;
}

const SCT_LIST = '1.3.6.1.4.1.11129.2.4.2';
const EXTENSIONS = 0xa3;

/** `roots` are those that list the certificate's authority. */
export async function checkScts(
  leaf: Certificate,
  issuer: Certificate,
  roots: readonly Listings[],
  judge: Judge,
): Promise<Check[]> {
  const scts = attempt(() => readScts(leaf));
  if (scts instanceof MalformedError) return [sctFailure(`cannot be read: ${scts.message}`)];
  const logs = roots.flatMap(({ certificateLogs }) => certificateLogs);
  let isPromised = false;
  for (const sct of scts) {
    const log = logs.find(({ id }) => id === sct.logId);
    if (!log) continue;
    const scheme = await findVerifyingScheme(log.key, sct.signature, signedPart(sct, leaf, issuer));
    if (!scheme) return [sctFailure('does not bear that log’s signature')];
    const times = [new Date(Number(viewOf(sct.milliseconds).getBigUint64(0)))];
    const { vouched, checks } = await judge.assessListedLog(
      { key: log.key, scheme, role: 'log', codes: { trust: 'sigstore.sct' }, times },
      'certificateLogs',
    );
    if (vouched.length === 0) return checks;
    isPromised = true;
  }
  if (isPromised) return [pass('sigstore.sct', 'A certificate log promised to publish the signer’s certificate.')];
  if (!roots.some(({ needsSct }) => needsSct)) return [];
  return [
    unverified(
      'sigstore.sct',
      'No certificate log of its root promised to publish the signer’s certificate.',
      GET_ROOT,
    ),
  ];
}

function sctFailure(clause: string): Check {
  return fail('sigstore.sct', `A log’s promise in the signer’s certificate ${clause}.`, GET_AGAIN);
}

function readScts({ rawExtensions }: Certificate): Sct[] {
  const extension = rawExtensions.find(({ oid }) => oid === SCT_LIST);
  if (!extension) return [];
  const scts: Sct[] = [];
  for (
    let [rest] = splitLengthPrefixed(contentOf(readDerElements(extension.value)[0], TAG.octetString));
    rest.length > 0;
  ) {
    let sct: Uint8Array;
    [sct, rest] = splitLengthPrefixed(rest);
    // A version, 32 bytes of log id, 8 of time, the extensions, 2 of algorithms, and the signature.
    const [extensions, after] = splitLengthPrefixed(sct.subarray(41));
    const [logId, milliseconds] = [toHex(sct.subarray(1, 33)), sct.subarray(33, 41)];
    scts.push({
      logId,
      milliseconds,
      extensions: sct.subarray(41, 43 + extensions.length),
      signature: splitLengthPrefixed(after.subarray(2))[0],
    });
    enforceOnPart('signers', scts.length, 'A certificate');
  }
  return scts;
}

/** Splits off a field that has a two-byte length prefix. Returns the field and the remaining bytes. */
function splitLengthPrefixed(bytes: Uint8Array): [Uint8Array, Uint8Array] {
  const end = bytes.length < 2 ? Infinity : 2 + viewOf(bytes).getUint16(0);
  if (end > bytes.length) throw new MalformedError('it is cut off');
  return [bytes.subarray(2, end), bytes.subarray(end)];
}

/** Rebuilds the bytes that the log signed. They hold the certificate as it was before the SCT list was added. */
function signedPart({ milliseconds, extensions }: Sct, leaf: Certificate, issuer: Certificate): Uint8Array {
  const members = membersOf(leaf.signed.body).map((member) => {
    if (member.tag !== EXTENSIONS) return member.encoded;
    const others = membersOf(membersOf(member, EXTENSIONS)[0]).filter(
      (each) => readOid(membersOf(each)[0]) !== SCT_LIST,
    );
    return writeDer(EXTENSIONS, writeDer(TAG.sequence, ...others.map(({ encoded }) => encoded)));
  });
  const body = writeDer(TAG.sequence, ...members);
  const issuerKeyHash = sha256(subjectSpkiOf(issuer.der) ?? new Uint8Array());
  const length = Uint8Array.of(body.length >> 16, body.length >> 8, body.length);
  return concat([Uint8Array.of(0, 0), milliseconds, Uint8Array.of(0, 1), issuerKeyHash, length, body, extensions]);
}
