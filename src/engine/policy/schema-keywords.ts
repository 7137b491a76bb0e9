// Requires each keyword of a schema to be one that is evaluated, with a value of the right kind. A validator ignores
// what it does not understand, so a mistake in a policy would otherwise let everything through.
import { type Json, type JsonObject, isJsonObject } from '../encoding/json.ts';
import { quote } from '../encoding/wording.ts';
import { MalformedError } from '../errors.ts';
import { BOOLEAN, COUNT, NUMBER, TEXT, TEXTS, type ValueKind, requireKind, unknownNameError } from './members.ts';

const TYPES = ['null', 'boolean', 'object', 'array', 'number', 'integer', 'string'];

const isSchema = (value: Json): boolean => typeof value === 'boolean' || isJsonObject(value);
const mapOf = (value: Json, fits: (member: Json, name: string) => boolean): boolean =>
  isJsonObject(value) && Object.entries(value).every(([name, member = null]) => fits(member, name));

function isPattern(value: Json): boolean {
  try {
    return typeof value === 'string' && !!new RegExp(value, 'u');
  } catch {
    return false;
  }
}

const ANY: ValueKind = { wanted: 'any value', fits: () => true };
const LIST: ValueKind = { wanted: 'a list', fits: Array.isArray };
const SCHEMA: ValueKind = { wanted: 'a schema: an object, true or false', fits: isSchema };
const SCHEMA_LIST: ValueKind = {
  wanted: 'a list of one or more schemas',
  fits: (value) => Array.isArray(value) && value.length > 0 && value.every(isSchema),
};
const SCHEMA_MAP: ValueKind = {
  wanted: 'an object whose members are schemas',
  fits: (value) => mapOf(value, isSchema),
};
const PATTERN_MAP: ValueKind = {
  wanted: 'an object that maps valid regular expressions to schemas',
  fits: (value) => mapOf(value, (member, name) => isSchema(member) && isPattern(name)),
};

function all(kind: ValueKind, keywords: string): [string, ValueKind][] {
  return keywords.split(' ').map((keyword) => [keyword, kind]);
}

const KEYWORDS = new Map<string, ValueKind>([
  ...all(TEXT, '$schema $id $ref $anchor $comment title description format'),
  ...all(ANY, 'const default'),
  ...all(LIST, 'enum examples'),
  ...all(BOOLEAN, 'uniqueItems deprecated readOnly writeOnly'),
  ...all(NUMBER, 'minimum maximum exclusiveMinimum exclusiveMaximum multipleOf'),
  ...all(COUNT, 'minLength maxLength minItems maxItems minContains maxContains minProperties maxProperties'),
  ...all(SCHEMA, 'not if then else items contains propertyNames'),
  ...all(SCHEMA, 'additionalProperties unevaluatedProperties unevaluatedItems'),
  ...all(SCHEMA_LIST, 'allOf anyOf oneOf prefixItems'),
  ...all(SCHEMA_MAP, 'properties dependentSchemas $defs definitions'),
  ['patternProperties', PATTERN_MAP],
  ['required', TEXTS],
  ['pattern', { wanted: 'a valid regular expression', fits: isPattern }],
  [
    'dependentRequired',
    { wanted: 'an object whose members are lists of names', fits: (value) => mapOf(value, (it) => TEXTS.fits(it)) },
  ],
  [
    'type',
    {
      wanted: `one of ${TYPES.join(', ')}, or a list of them`,
      fits: (value) => [value].flat().every((type) => typeof type === 'string' && TYPES.includes(type)),
    },
  ],
]);

/** Keywords that do nothing without another. */
const REQUIRED_PARTNERS: Record<string, string[] | undefined> = {
  if: ['then', 'else'],
  then: ['if'],
  else: ['if'],
  minContains: ['contains'],
  maxContains: ['contains'],
};

/** Keywords whose subschemas apply to the same value as the schema that holds them. */
const IN_PLACE = ['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'dependentSchemas'];

export function isSchemaKeyword(name: string): boolean {
  return KEYWORDS.has(name);
}

/**
 * Checks the keywords of a schema and all its subschemas, and returns those schemas. `place` is the JSON pointer prefix
 * used in error messages.
 */
export function checkKeywords(schema: JsonObject, place = ''): JsonObject[] {
  const within = Object.entries(schema).flatMap(([keyword, value]) => {
    const kind = KEYWORDS.get(keyword);
    if (!kind) {
      const what = `a JSON Schema keyword that Sealcheck evaluates${place && ` (in ${quote(place.slice(0, -1))})`}`;
      throw unknownNameError(keyword, [...KEYWORDS.keys()], what, 'Remove it, or say the same in other keywords');
    }
    requireKind(place + keyword, value, kind);
    const partners = REQUIRED_PARTNERS[keyword];
    if (partners?.every((partner) => schema[partner] === undefined)) {
      throw new MalformedError(`${quote(place + keyword)} does nothing alone. Add ${partners.map(quote).join(' or ')}`);
    }
    return subschemas(keyword, value).flatMap(([path, inner]) => checkKeywords(inner, `${place}${path}/`));
  });
  return [schema, ...within];
}

export function inPlaceSchemas(schema: JsonObject): JsonObject[] {
  return IN_PLACE.flatMap((keyword) => subschemas(keyword, schema[keyword]).map(([, inner]) => inner));
}

function subschemas(keyword: string, value: Json | undefined): [path: string, schema: JsonObject][] {
  const kind = KEYWORDS.get(keyword);
  if (kind === SCHEMA) return isJsonObject(value) ? [[keyword, value]] : [];
  if (kind !== SCHEMA_LIST && kind !== SCHEMA_MAP && kind !== PATTERN_MAP) return [];
  return Object.entries((value ?? {}) as JsonObject).flatMap(([name, inner]) =>
    isJsonObject(inner) ? [[`${keyword}/${name}`, inner] satisfies [string, JsonObject]] : [],
  );
}
