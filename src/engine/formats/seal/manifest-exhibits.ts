// Shows a run's manifest, which may be any JSON object of any size.
import { inert } from '../../encoding/inert.ts';
import { toDisplayText } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, isJsonObject } from '../../encoding/json.ts';
import { count } from '../../encoding/wording.ts';
import type { Field, FieldsExhibit } from '../../report/exhibit.ts';

const MAX = { prominent: 12, fields: 100, label: 80, value: 300 };
/** The report shows these in their own places. */
const SHOWN_ELSEWHERE = ['run_id', 'parents'];

type Member = [label: string, value: Json | undefined];

export function manifestExhibits(manifest: JsonObject | undefined, signed: boolean): FieldsExhibit[] {
  const fields = flatten(Object.entries(manifest ?? {}).filter(([name]) => !SHOWN_ELSEWHERE.includes(name)));
  const listed = fields.slice(0, MAX.fields).map(([label, value]): Field => ({
    label: truncate(label, MAX.label),
    value: truncate(toDisplayText(value), MAX.value),
  }));
  const more = (amount: number, where: string): Field[] =>
    amount > 0 ? [{ label: '…', value: `and ${count(amount)} more, ${where}` }] : [];
  const first = [
    ...listed.slice(0, MAX.prominent),
    ...more(fields.length - MAX.prominent, 'in the rest of the manifest'),
  ];
  const rest = [...listed.slice(MAX.prominent), ...more(fields.length - MAX.fields, 'in the manifest’s file')];
  const exhibits: FieldsExhibit[] = [
    { kind: 'fields', title: 'The run’s manifest', signed, prominent: true, fields: first },
    { kind: 'fields', title: 'The rest of the manifest', signed, fields: rest },
  ];
  return exhibits.filter((exhibit) => exhibit.fields.length > 0);
}

/**
 * Gives nested members dotted names. Goes breadth first, so that a long nested list of parameters does not push out a
 * top-level member such as a version.
 */
function flatten(members: Member[]): Member[] {
  const leaves: Member[] = [];
  // The loop also visits the members that it appends.
  for (const [label, value] of members) {
    const inner = isJsonObject(value) ? Object.entries(value) : [];
    if (inner.length === 0) leaves.push([label, value]);
    for (const [name, member] of inner) members.push([`${label.slice(0, MAX.label)}.${name}`, member]);
  }
  return leaves;
}

function truncate(text: string, length: number): string {
  return inert(text.length > length ? `${text.slice(0, length)}…` : text);
}
