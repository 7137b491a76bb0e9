import { toDisplayText } from '../encoding/json-path.ts';
import type { Json } from '../encoding/json.ts';
import { formatTime } from '../encoding/time.ts';
import type { Field } from './exhibit.ts';

/** A field for each member that has a value. */
export function fieldsOf(values: Record<string, Json | Date | undefined>): Field[] {
  const fields: Field[] = [];
  for (const [label, value] of Object.entries(values)) {
    const text = value instanceof Date ? formatTime(value) : toDisplayText(value ?? undefined);
    if (text !== '') fields.push({ label, value: text });
  }
  return fields;
}
