import { type JsonObject, asString, isJsonObject, parseJson } from '../encoding/json.ts';
import { decodeText } from '../encoding/text.ts';
import { quote } from '../encoding/wording.ts';
import { MalformedError, SealcheckError, asMalformed } from '../errors.ts';
import { lazy } from '../lazy.ts';
import { isPastLimit } from '../limits.ts';
import { CORSAIR_RULES, isCorsairPolicy, readCorsairPolicy } from './corsair.ts';
import { unknownNameError } from './members.ts';
import { OWN_RULES, OWN_SCHEMA, type OwnPolicy, readOwnPolicy } from './own.ts';
import { isSchemaKeyword } from './schema-keywords.ts';

/** A validated policy, as plain data. */
export type Policy =
  | { dialect: 'sealcheck'; rules: OwnPolicy }
  | { dialect: 'json-schema'; rules: JsonObject }
  | { dialect: 'corsair'; rules: JsonObject };

const ADD_SCHEMA = `Add "schema": "${OWN_SCHEMA}"`;
const DIALECTS = `Write a Sealcheck policy, which has "schema": "${OWN_SCHEMA}", a JSON Schema or a Corsair policy`;
/** Keywords that other JSON files use as often as schemas do. */
const COMMON_WORDS = ['title', 'description', 'type', 'default', 'format'];

/** Reads a policy, detecting its dialect from the content. Throws a `SealcheckError` that says what to correct. */
export async function readPolicy(path: string, bytes: Uint8Array): Promise<Policy> {
  try {
    const text = decodeText(bytes);
    if (!text.trim()) throw new MalformedError(`it is empty. ${DIALECTS}`);
    const json = parseJson(text);
    if (!isJsonObject(json)) throw new MalformedError(`it is not a JSON object. ${DIALECTS}`);
    return await readDialect(json);
  } catch (error) {
    if (isPastLimit(error)) throw new SealcheckError('bad-policy', `${path}: ${error.message}`);
    throw new SealcheckError('bad-policy', `${path} cannot be used as a policy: ${asMalformed(error).message}.`);
  }
}

async function readDialect(json: JsonObject): Promise<Policy> {
  if (asString(json.schema) !== undefined) return { dialect: 'sealcheck', rules: readOwnPolicy(json) };

  const names = Object.keys(json);
  const ours = names.find((name) => OWN_RULES.includes(name) && !CORSAIR_RULES.includes(name));
  if (ours !== undefined) {
    throw new MalformedError(`it has ${quote(ours)}, but does not say that it is a Sealcheck policy. ${ADD_SCHEMA}`);
  }
  // "$schema" does not rule out a Corsair policy, since editors add it to any JSON file. Any other schema keyword does,
  // because the Corsair dialect would ignore it.
  const keywords = names.filter((name) => isSchemaKeyword(name) && !COMMON_WORDS.includes(name));
  if (isCorsairPolicy(json) && keywords.every((keyword) => keyword === '$schema')) {
    return { dialect: 'corsair', rules: readCorsairPolicy(json) };
  }
  if (keywords.length > 0) {
    const { readSchemaPolicy } = await lazy(import('./json-schema.ts'));
    return { dialect: 'json-schema', rules: readSchemaPolicy(json) };
  }
  const [first] = names;
  if (first === undefined) throw new MalformedError(`it holds no rule. ${DIALECTS}`);
  throw unknownNameError(first, ['schema', 'properties', ...CORSAIR_RULES], 'a rule of any known policy', DIALECTS);
}
