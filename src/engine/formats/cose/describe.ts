// Builds the descriptive parts of a statement's report: assurance, signers, claims, omissions and exhibits.
import { unique } from '../../collections.ts';
import { audienceOf, issuedAtOf } from '../../cose/claims.ts';
import { MAX_SAVED_BYTES, claimsExhibit, headerExhibits } from '../../cose/exhibits.ts';
import { COUNTERSIGNATURE_LABELS, LABEL } from '../../cose/labels.ts';
import { headerOf, signaturesOf } from '../../cose/message.ts';
import { toHex } from '../../encoding/bytes.ts';
import type { JsonObject } from '../../encoding/json.ts';
import { formatTime, toIsoSeconds } from '../../encoding/time.ts';
import { count, quote, quoteAll } from '../../encoding/wording.ts';
import { isArchiveName } from '../../pairing/kinds.ts';
import type { CheckCode } from '../../report/codes.ts';
import type { Exhibit } from '../../report/exhibit.ts';
import { fieldsOf } from '../../report/fields.ts';
import type { Omission, Signer } from '../../report/result.ts';
import { chainExhibit } from '../../trust/chain-exhibit.ts';
import { nameOf } from '../../trust/x509/certificate.ts';
import { DID_X509 } from '../../trust/x509/did-x509.ts';
import type { CheckedStatement } from './checked.ts';
import type { Content } from './content.ts';
import { payloadExhibit } from './payload-exhibit.ts';

export function assuranceOf({ content, trust, logs }: CheckedStatement): string {
  const what = content.file ? quote(content.file.name) : 'The payload inside';
  const by = quoteAll(unique(trust.flatMap((judgement) => judgement?.vouched[0]?.name ?? [])));
  const { witnesses } = logs;
  const registration = witnesses.find(({ coversStatement }) => coversStatement) ?? witnesses[0];
  if (!registration) return `${what} was signed by ${by}, and is unchanged since.`;
  const { coversStatement, by: log, time } = registration;
  const logged = coversStatement ? 'the statement was logged' : 'the payload, though not the signature, was logged';
  const when = time ? ` on ${formatTime(time)}` : '';
  return `${what} was signed by ${by} and is unchanged, and ${logged} by ${quote(log.name)}${when}.`;
}

/** The signers to show in the report. A signature that failed is left out. */
export function signersOf({ statement, content, trust }: CheckedStatement): Signer[] {
  return statement.signers.flatMap(({ algorithm, leaf, claims = statement.claims[0] }, index): Signer[] => {
    if (content.signatures[index]?.checks.some(({ status }) => status === 'fail')) return [];
    const signer = trust[index]?.signers[0] ?? { role: 'issuer', standing: 'unknown' };
    const claimedName = signer.claimedName ?? (leaf ? nameOf(leaf) : claims?.issuer);
    return [{ ...signer, ...(claimedName && { claimedName }), ...(algorithm && { algorithm: algorithm.name }) }];
  });
}

export function claimsOf({ statement: { claims, content } }: CheckedStatement): JsonObject {
  const [{ issuer, subject, issuedAt, notBefore, expires } = {}] = claims;
  const indirect = content?.form === 'indirect' ? content : undefined;
  const values = {
    issuer,
    subject,
    audience: audienceOf(claims),
    issuedAt: issuedAt && toIsoSeconds(issuedAt),
    notBefore: notBefore && toIsoSeconds(notBefore),
    expires: expires && toIsoSeconds(expires),
    payload: content?.form,
    contentType: content?.type,
    hash: indirect?.hash,
    digest: indirect?.digest ? toHex(indirect.digest) : undefined,
    location: indirect?.location,
  };
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined));
}

export function omissionsOf({
  statement,
  content: outcome,
  trust,
  logs,
  stamps,
  loggedAt,
}: CheckedStatement): Omission[] {
  const { message, content, claims, signers } = statement;
  const issuers = [...claims, ...signers.map((signer) => signer.claims)].flatMap((set) => set?.issuer ?? []);
  const buckets = unique([message, ...signaturesOf(message)]);
  const omissionIf = (applies: unknown, code: CheckCode, text: string): Omission[] =>
    applies ? [{ code, message: text }] : [];
  return [
    ...trust.flatMap((outcome) => outcome?.notChecked ?? []),
    ...logs.notChecked,
    ...stamps.notChecked,
    ...omissionIf(
      buckets.some(({ unprotected }) => [...unprotected.keys()].some((label) => label !== LABEL.receipts)),
      'cose.unprotected',
      'Its unprotected headers are not signed: anyone could have written them.',
    ),
    ...omissionIf(
      buckets.some((headers) => COUNTERSIGNATURE_LABELS.some((label) => headerOf(headers, label) !== undefined)),
      'cose.countersignature',
      'It carries a countersignature, which was not checked and adds nothing to the verdict.',
    ),
    ...omissionIf(
      message.protected.has(LABEL.receipts),
      'receipt.protected',
      'Receipts inside the signed header cannot be about this statement, and were not checked.',
    ),
    ...omissionIf(
      content?.form === 'indirect' && content.location,
      'cose.location',
      'Whether the file is at the location that it states. Sealcheck fetches nothing.',
    ),
    ...omissionIf(
      content?.form === 'embedded' && content.bytes.length > MAX_SAVED_BYTES,
      'cose.payload-size',
      'The payload is too large to be shown or saved here.',
    ),
    ...omissionIf(
      outcome.file && isArchiveName(outcome.file.name),
      'cose.archive',
      'The signature is over the archive as a whole, and says nothing of any evidence inside it.',
    ),
    ...omissionIf(
      issuers.some((issuer) => !issuer.startsWith(DID_X509)),
      'cose.issuer',
      'The issuer’s name is the signer’s own word: any key can claim any name.',
    ),
    ...omissionIf(
      !loggedAt,
      'cose.time',
      'When it was signed: no log or timestamp authority that you trust gives a time.',
    ),
    { code: 'cose.meaning', message: 'A signature shows who signed the content, not that it is true or safe.' },
  ];
}

export function exhibitsOf({ statement, content: outcome, trust, logs, stamps }: CheckedStatement): Exhibit[] {
  const { message, content, claims, signers, file } = statement;
  const signed = outcome.signatures.some(({ key }) => key);
  const [first] = claims;
  const fields = fieldsOf({
    Issuer: first?.issuer,
    Subject: first?.subject,
    Audience: audienceOf(claims)?.join(', '),
    Issued: issuedAtOf(claims),
    Expires: claims.find(({ expires }) => expires)?.expires,
    Content: content && describeContent(content),
    'Content type': content?.type,
  });
  const carried = content?.form === 'embedded' && content.bytes.length <= MAX_SAVED_BYTES ? content.bytes : undefined;
  return [
    { kind: 'fields', title: 'What it says', signed, prominent: true, fields },
    ...signers.flatMap(({ chain, bag }, index) => {
      const of = signers.length > 1 ? ` of signature ${index + 1}` : '';
      const title = chain.length > 0 || trust[index]?.chain ? 'Certificate chain' : 'Unordered certificates';
      return chainExhibit(title + of, chain.length > 0 ? chain : bag, trust[index]?.chain);
    }),
    ...(carried ? [payloadExhibit(carried, file.name, signed)] : []),
    ...claims.flatMap(({ all, inPayload }) =>
      claimsExhibit(inPayload ? 'Claims in the payload' : 'Claims', signed, all),
    ),
    ...headerExhibits(message, signed),
    ...(message.kind === 'COSE_Sign' ? signers : []).flatMap(({ signature, claims: own }, index) => {
      const [of, isGood] = [` of signature ${index + 1}`, !!outcome.signatures[index]?.key];
      return [...(own ? claimsExhibit(`Claims${of}`, isGood, own.all) : []), ...headerExhibits(signature, isGood, of)];
    }),
    ...logs.exhibits,
    ...stamps.exhibits,
  ];
}

function describeContent(content: Content): string {
  if (content.form === 'embedded') return `${count(content.bytes.length, 'byte')}, inside the signature`;
  if (content.form === 'detached' || !content.digest) return 'A separate file';
  return `A separate file with the ${content.hash ?? 'unknown'} digest ${toHex(content.digest)}`;
}
