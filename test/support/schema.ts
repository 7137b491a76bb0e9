import { readFileSync } from 'node:fs';
import { type Schema, Validator } from '@cfworker/json-schema';

export const RESULT_SCHEMA: Schema = JSON.parse(
  readFileSync(new URL('../../docs/result.schema.json', import.meta.url), 'utf8'),
);

/**
 * What is wrong with a value. Here a member that the schema does not name is wrong too, so that none goes undescribed.
 */
export function faultsUnder(schema: Schema, value: unknown) {
  const closed = JSON.parse(JSON.stringify(schema), (_, part) =>
    part?.required && part.properties ? { ...part, additionalProperties: false } : part,
  );
  const { errors } = new Validator(closed, '2020-12', false).validate(JSON.parse(JSON.stringify(value)));
  return errors.map(({ instanceLocation, error }) => `${instanceLocation}: ${error}`);
}
