// What a CPOE states, laid out for a reader.
import { listAt, numberAt, objectAt, toDisplayText, valueAt } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, isJsonObject } from '../../encoding/json.ts';
import { formatTime } from '../../encoding/time.ts';
import type { Exhibit, TableExhibit } from '../../report/exhibit.ts';
import { fieldsOf } from '../../report/fields.ts';

export interface Statement {
  issuer: string | undefined;
  /** Free text, which the signer copies from the evidence. */
  issuerName: Json | undefined;
  id: Json | undefined;
  issuedAt: Date | undefined;
  expiry: Date | undefined;
  subject: JsonObject;
}

const SOURCES = new Map([
  ['self', 'The organisation itself'],
  ['tool', 'A tool'],
  ['auditor', 'An auditor'],
]);

export function exhibitsOf(
  { issuer, issuerName, id, issuedAt, expiry, subject }: Statement,
  signed: boolean,
): Exhibit[] {
  const provenance = objectAt(subject, 'provenance');
  const process = objectAt(subject, 'processProvenance');
  const frameworks = Object.entries(objectAt(subject, 'frameworks'));
  const source = toDisplayText(provenance.source);
  const assessor = [SOURCES.get(source) ?? source, toDisplayText(provenance.sourceIdentity)].filter(Boolean).join(': ');
  const first = fieldsOf({
    Scope: subject.scope,
    Score: scoreOf(subject.summary),
    Frameworks: frameworks.map(([name]) => name).join(', '),
    'Assessed by': assessor,
    Issuer: issuer,
    Expires: expiry ? formatTime(expiry) : 'Not stated',
  });
  const details = fieldsOf({
    'Kind of source': source,
    'Name of source': provenance.sourceIdentity,
    'Date of source': provenance.sourceDate,
    'Hash of source': provenance.sourceDocument,
    'Name given for the issuer': issuerName,
    Issued: issuedAt && formatTime(issuedAt),
    Id: id,
    'Steps of the process': process.receiptCount,
    'Steps that the issuer says a tool attests': process.toolAttestedSteps,
    'Log entries that the issuer claims': listAt(process, 'scittEntryIds').map(toDisplayText).join(', '),
    'Evidence records': valueAt(subject, 'evidenceChain', 'recordCount'),
  });
  return [
    { kind: 'fields', title: 'What it says', signed, prominent: true, fields: first },
    ...frameworkTables(frameworks, signed),
    { kind: 'fields', title: 'Provenance', signed, fields: details },
  ];
}

function scoreOf(summary: Json | undefined): string {
  if (!isJsonObject(summary)) return 'Not shown';
  const [tested, passed, failed] = ['Tested', 'Passed', 'Failed'].map((name) => numberAt(summary, `controls${name}`));
  const score = summary.overallScore === undefined ? 'Not stated' : `${toDisplayText(summary.overallScore)}%`;
  if (tested === undefined || passed === undefined || failed === undefined) return score;
  return `${score} (${passed} of ${tested} controls passed, ${failed} failed)`;
}

function frameworkTables(frameworks: readonly [string, Json | undefined][], signed: boolean): TableExhibit[] {
  if (frameworks.length === 0) return [];
  const cells = (json: Json | undefined, ...names: string[]): string[] =>
    names.map((name) => toDisplayText(valueAt(json, name)));
  const totals = frameworks.map(([name, results]) => [name, ...cells(results, 'controlsMapped', 'passed', 'failed')]);
  const controls = frameworks.map(([name, results]): TableExhibit => {
    const rows = listAt(results, 'controls').map((control) => cells(control, 'controlId', 'status'));
    return { kind: 'table', title: `Controls for ${name}`, signed, columns: ['Control', 'Result'], rows };
  });
  const columns = ['Framework', 'Controls', 'Passed', 'Failed'];
  return [
    { kind: 'table', title: 'Results by framework', signed, columns, rows: totals },
    ...controls.filter(({ rows }) => rows.length > 0),
  ];
}
