// A JSON Schema (2020-12) over the facts of a statement, as the SCITT API emulator's allowlist is written.
import { type OutputUnit, type Schema, dereference, format, validate } from '@cfworker/json-schema';
import type { PublicKey } from '../crypto/public-key.ts';
import { jwkOf, thumbprintOf } from '../crypto/thumbprint.ts';
import { toBase64Url } from '../encoding/bytes.ts';
import { objectAt } from '../encoding/json-path.ts';
import { type JsonObject, asString, isJsonObject } from '../encoding/json.ts';
import { joinWords, quote, quoteAll } from '../encoding/wording.ts';
import { MalformedError, messageOf } from '../errors.ts';
import type { Facts } from '../finding/facts.ts';
import { denied, pass } from '../report/checks.ts';
import type { Check } from '../report/result.ts';
import { unknownNameError } from './members.ts';
import { checkKeywords, inPlaceSchemas } from './schema-keywords.ts';

type Lookup = ReturnType<typeof dereference>;

const CODE = 'policy.schema';
const INSTANCE_SCHEMA = 'https://schema.example.com/scitt-policy-engine-jsonschema.schema.json';
const MEMBERS = ['$schema', 'issuer', 'subject', 'issuer_key', 'claim'];
const ANNOTATIONS = /^(?:\$(?!ref)|title|description|default|examples|definitions|deprecated|readOnly|writeOnly)/;

/** Throws a `MalformedError` for a schema that would not be evaluated as it is written. */
export function readSchemaPolicy(json: JsonObject): JsonObject {
  if (Object.keys(json).every((keyword) => ANNOTATIONS.test(keyword))) {
    throw new MalformedError('its JSON Schema holds no rule. Add one under “properties”, such as a list of issuers');
  }
  const schema = structuredClone(json);
  const schemas = checkKeywords(schema);
  schemas.forEach(requireKnownFormat);
  const schemasForSameValue = followReferences(schemas, lookupOf(schema));

  const atTop = new Set([schema]);
  for (const outer of atTop) for (const inner of schemasForSameValue(outer)) atTop.add(inner);
  const names = [...atTop].flatMap((part) => Object.keys(objectAt(part, 'properties')));
  const unknownProperty = names.find((name) => !MEMBERS.includes(name));
  if (unknownProperty !== undefined) {
    const fix = `Use ${joinWords(MEMBERS.slice(1))}; the payload’s own members go under claim`;
    throw unknownNameError(unknownProperty, MEMBERS, 'a property that the schema is given', fix);
  }
  return json;
}

function requireKnownFormat(schema: JsonObject): void {
  const name = asString(schema.format);
  if (name === undefined || Object.hasOwn(format, name)) return;
  throw unknownNameError(name, Object.keys(format), 'a “format” that Sealcheck evaluates', 'Use “pattern” instead');
}

/** Writes the resolved addresses into `schema`, so pass a copy. */
function lookupOf(schema: JsonObject): Lookup {
  try {
    return dereference(schema);
  } catch (error) {
    throw new MalformedError(`each “$id” and “$ref” must be a valid address of its own (${quote(messageOf(error))})`);
  }
}

/**
 * Throws unless every `$ref` resolves and none forms a cycle. Returns a function that lists the subschemas and the
 * `$ref` target that apply to the same value as a given schema.
 */
function followReferences(schemas: readonly JsonObject[], lookup: Lookup): (schema: JsonObject) => JsonObject[] {
  const known = new Set<unknown>([true, false, ...schemas]);
  function schemasForSameValue(schema: JsonObject): JsonObject[] {
    const { $ref, __absolute_ref__: address = '' } = schema as Schema;
    if ($ref === undefined) return inPlaceSchemas(schema);
    const target = lookup[address];
    if (!known.has(target)) {
      throw new MalformedError(`“$ref” names ${quote($ref)}, which is no schema in this file. Put it under “$defs”`);
    }
    return [...inPlaceSchemas(schema), ...(isJsonObject(target) ? [target] : [])];
  }

  // Detect cycles by topological sort: remove each schema once nothing refers to it. Any left over means a cycle.
  const referrers = new Map(schemas.map((schema) => [schema, 0]));
  const add = (schema: JsonObject, change: number): number => {
    const total = (referrers.get(schema) ?? 0) + change;
    referrers.set(schema, total);
    return total;
  };
  for (const inner of schemas.flatMap(schemasForSameValue)) add(inner, 1);
  const removed = new Set(schemas.filter((schema) => referrers.get(schema) === 0));
  for (const outer of removed)
    for (const inner of schemasForSameValue(outer)) if (add(inner, -1) === 0) removed.add(inner);
  if (removed.size < schemas.length) throw new MalformedError('a “$ref” leads back to itself. Remove the loop');
  return schemasForSameValue;
}

export function schemaEvaluator(policy: JsonObject): (facts: Facts) => Promise<Check> {
  const schema = structuredClone(policy);
  const lookup = lookupOf(schema);
  const errorsIn = (instance: JsonObject): OutputUnit[] => validate(instance, schema, '2020-12', lookup).errors;

  return async (facts) => {
    const known = await instanceOf(facts);
    // Most keywords accept a null or absent member, so an absent fact could pass unnoticed. First validate with a
    // getter that returns null for each absent fact, and deny if the schema reads any of them. Then validate without
    // those facts, so that "required" can fail.
    const wanted = new Set<string>();
    const watched = { ...known };
    for (const name of MEMBERS.filter((member) => !(member in known))) {
      const get = (): null => {
        wanted.add(name);
        return null;
      };
      Object.defineProperty(watched, name, { enumerable: true, get });
    }
    try {
      const errors = [...errorsIn(watched), ...(MEMBERS.every((name) => name in known) ? [] : errorsIn(known))];
      if (wanted.size > 0) {
        return denied(CODE, `Your policy asks about ${quoteAll([...wanted])}, which no trusted signature covers here.`);
      }
      return errors.length > 0 ? denialFor(errors) : pass(CODE, 'It fits the JSON Schema of your policy.');
    } catch (error) {
      return denied(CODE, `Your policy could not be evaluated for this: ${quote(messageOf(error))}.`);
    }
  };
}

async function instanceOf({ issuer, subject, issuerKey, payload }: Facts): Promise<JsonObject> {
  const members = {
    $schema: INSTANCE_SCHEMA,
    issuer,
    subject,
    issuer_key: issuerKey && describeKey(issuerKey),
    claim: payload?.contentType?.startsWith('application/json') ? await payload.json() : undefined,
  };
  return Object.fromEntries(Object.entries(members).filter(([, value]) => value !== undefined));
}

function describeKey(key: PublicKey): JsonObject {
  const kid = toBase64Url(thumbprintOf(key));
  return { content_type: 'application/jwk+json', key: { ...jwkOf(key), use: 'sig', kid } };
}

/**
 * The errors are ordered from the outermost keyword inward. Reports the first that is not just a wrapper for others.
 */
function denialFor(errors: readonly OutputUnit[]): Check {
  const holdsOthers = /^(?:\$ref|allOf|if|properties|patternProperties|dependentSchemas|items|prefixItems)$/;
  const cause = errors.find(({ keyword }) => !holdsOthers.test(keyword)) ?? errors[0];
  const place = cause?.instanceLocation.slice(2);
  const rule = quote(cause?.keywordLocation.slice(2) ?? '');
  return denied(
    CODE,
    `Your policy does not allow ${place ? `this ${quote(place)}` : 'this'}: its rule ${rule} says ${quote(cause?.error ?? '')}.`,
  );
}
