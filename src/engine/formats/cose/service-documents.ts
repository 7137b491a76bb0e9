// Responses from a transparency service other than receipts: operation status, errors and configuration. They are
// unsigned, so they can explain a result but never verify anything.
import type { Cbor } from '../../encoding/cbor-value.ts';
import { type Json, asString } from '../../encoding/json.ts';
import { quote } from '../../encoding/wording.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import { note, pending, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import type { DocumentFile } from './gather.ts';

export type ServiceDocument =
  | { kind: 'running' | 'succeeded' }
  | { kind: 'refused'; reason: string }
  | { kind: 'configuration'; issuer?: string; keyUrl?: string };

type Members = Map<unknown, unknown>;

/** An operation may have only these members, because many unrelated JSON files also have a "status". */
const OPERATION_MEMBERS = new Set<unknown>([
  'operationid',
  'operationurl',
  'status',
  'entryid',
  'error',
  'identifier',
  'receipt',
]);
const PROBLEM = { title: -1, detail: -2 };
const SCITT_ERROR = 'urn:ietf:params:scitt:error:';

/** Recognises a service document in parsed JSON or CBOR. Returns undefined for anything else. */
export function readServiceDocument(data: Json | Cbor | undefined): ServiceDocument | undefined {
  const outer = membersOf(data);
  const members = outer.size === 1 && outer.has('operation') ? membersOf(outer.get('operation')) : outer;
  const status = members.get('status');
  const isOperation = ['operationid', 'operationurl', 'identifier'].some((name) => members.has(name));
  if (isOperation && [...members.keys()].every((name) => OPERATION_MEMBERS.has(name))) {
    if (status === 'running' || status === 'succeeded') return { kind: status };
    if (status === 'failed') return { kind: 'refused', reason: reasonOf(membersOf(members.get('error'))) };
  }
  const isConcise = typeof members.get(PROBLEM.title) === 'string' && typeof members.get(PROBLEM.detail) === 'string';
  if (isConcise || asString(members.get('type'))?.startsWith(SCITT_ERROR)) {
    return { kind: 'refused', reason: reasonOf(members) };
  }
  // An OpenID configuration has the same members. Exclude it by `response_types_supported`, which is for logging in.
  const isConfiguration = members.has('jwks_uri') || members.has('registration_policy');
  if (!isConfiguration || !members.has('issuer') || members.has('response_types_supported')) return undefined;
  return { kind: 'configuration', issuer: asString(members.get('issuer')), keyUrl: asString(members.get('jwks_uri')) };
}

/** The members of an object or map, with text names in lower case, since services differ in capitalisation. */
function membersOf(data: unknown): Members {
  const isObject = typeof data === 'object' && data !== null && Object.getPrototypeOf(data) === Object.prototype;
  const entries = data instanceof Map ? [...(data as Members)] : isObject ? Object.entries(data) : [];
  return new Map(entries.map(([name, value]) => [typeof name === 'string' ? name.toLowerCase() : name, value]));
}

function reasonOf(problem: Members): string {
  const title = asString(problem.get(PROBLEM.title) ?? problem.get('type'))?.replace(SCITT_ERROR, '');
  const detail = asString(problem.get(PROBLEM.detail) ?? problem.get('detail'));
  return [title, detail].filter(Boolean).join(': ') || 'no reason given';
}

/** The check that describes a document. If its statement is present, only `running` affects the verdict. */
export function explainDocument(document: ServiceDocument, hasStatement: boolean): Check {
  const makeCheck = hasStatement ? note : unverified;
  switch (document.kind) {
    case 'running':
      return pending('receipt.pending', 'The log has not finished registering the statement.', {
        text: 'Ask the log again later, and check the receipt that it then gives in place of this answer.',
      });
    case 'succeeded':
      return makeCheck(
        'receipt.operation',
        'A saved answer says that a log registered a statement, but it is not signed.',
        {
          text: 'Get the receipt from the log, and add it with its statement.',
          action: 'add-files',
        },
      );
    case 'refused':
      return makeCheck(
        'receipt.refused',
        `A saved answer, not signed, says that a log refused: ${quote(document.reason)}.`,
        {
          text: 'Mend what the log objects to, and ask it again.',
        },
      );
    case 'configuration':
      return makeCheck('receipt.configuration', 'A log’s saved configuration describes the log, and proves nothing.', {
        text: document.keyUrl
          ? `Save the log’s keys from ${quote(document.keyUrl)}, and add them to your trusted keys.`
          : 'To trust the log’s keys, add this file to your trusted keys.',
        action: 'open-trust',
      });
  }
}

/** Whether a document with no statement needs its own report, even when the drop has other evidence. */
export function needsReport({ kind }: ServiceDocument): boolean {
  return kind === 'running' || kind === 'refused';
}

export function documentFinding({ file, document }: DocumentFile): Finding {
  return newFinding({
    format: 'cose',
    title: 'Answer from a transparency log',
    files: [file],
    checks: [explainDocument(document, false)],
    notChecked: [{ code: 'receipt.unsigned', message: 'This answer is not signed: anyone could have written it.' }],
  });
}

/** Adds `keyUrl` to each log whose key is unknown, if the drop has a service configuration with that log's name. */
export function withLogKeyUrls(finding: Finding, documents: readonly DocumentFile[]): Finding {
  const configurations = documents.flatMap(({ document }) => (document.kind === 'configuration' ? [document] : []));
  const signers = finding.signers.map((signer) => {
    const keyUrl = configurations.find(({ issuer }) => issuer === signer.claimedName)?.keyUrl;
    return keyUrl && signer.role === 'log' && signer.standing === 'unknown' ? { ...signer, keyUrl } : signer;
  });
  return { ...finding, signers };
}
