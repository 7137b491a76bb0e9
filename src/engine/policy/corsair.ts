// Corsair's policy object, as its API and its command accept it. Comparisons are exact and case-sensitive.
import { entriesOf } from '../collections.ts';
import { listAt, numberAt, objectAt, textAt, valueAt } from '../encoding/json-path.ts';
import type { JsonObject } from '../encoding/json.ts';
import { parseTime } from '../encoding/time.ts';
import { count, quote, quoteAll, singularOrPlural } from '../encoding/wording.ts';
import { MalformedError } from '../errors.ts';
import { denied, note } from '../report/checks.ts';
import type { Check } from '../report/result.ts';
import {
  BOOLEAN,
  NUMBER,
  TEXT,
  TEXTS,
  type ValueKind,
  findSimilarName,
  requireKinds,
  unknownNameError,
} from './members.ts';
import { DAY_MS, type PolicyInput, type RuleResult, ruleCheck } from './rule.ts';

/** What a CPOE's finding holds under `facts.vendor.corsair`. */
export interface CorsairFacts extends JsonObject {
  /** The credential's subject, with what was disclosed. */
  subject: JsonObject;
  sourceMatches: boolean;
  evidenceMatches: boolean;
  /** The process receipts, where they were supplied and are valid. */
  receipts: JsonObject[];
}

type Cpoe = CorsairFacts & { issuer: string | undefined };

interface Rule {
  kind: ValueKind;
  /** `wanted` is the policy's value for this rule. It fits `kind`, and is never a value that switches the rule off. */
  evaluate(cpoe: Cpoe, wanted: never, at: Date): RuleResult;
}

const VERSION = '1.0';
const DESCRIPTIVE = ['version', 'name', 'description', 'owner', 'contact', 'createdAt'];
const DEFAULTS = { requireDidWebIssuer: true, requireScope: true, requireSummary: true, requireProvenance: true };
const SOURCE: ValueKind = {
  wanted: '"self", "tool" or "auditor"',
  fits: (value) => typeof value === 'string' && ['', 'self', 'tool', 'auditor'].includes(value),
};

const scoreOf = ({ subject }: Cpoe): number | undefined => numberAt(subject, 'summary', 'overallScore');
const provenance = ({ subject }: Cpoe, name: string): string | undefined => textAt(subject, 'provenance', name);

/** In Corsair's order of evaluation. */
const RULES = {
  requireDidWebIssuer: {
    kind: BOOLEAN,
    evaluate: ({ issuer }) => statedValueResult('a did:web issuer', issuer, issuer?.startsWith('did:web:') === true),
  },
  requireScope: {
    kind: BOOLEAN,
    evaluate: ({ subject }) => evaluatePresence('a scope', textAt(subject, 'scope')?.trim()),
  },
  requireSummary: { kind: BOOLEAN, evaluate: (cpoe) => evaluatePresence('a score', scoreOf(cpoe)) },
  requireProvenance: { kind: BOOLEAN, evaluate: (cpoe) => evaluatePresence('a source', provenance(cpoe, 'source')) },
  requireIssuer: { kind: TEXT, evaluate: ({ issuer }, wanted: string) => evaluateOneOf('issuer', [wanted], issuer) },
  requireFramework: { kind: TEXTS, evaluate: evaluateFrameworks },
  minScore: {
    kind: NUMBER,
    evaluate: (cpoe, least: number) =>
      statedValueResult(`a score of at least ${least}`, scoreOf(cpoe), (scoreOf(cpoe) ?? -Infinity) >= least),
  },
  maxAgeDays: { kind: NUMBER, evaluate: evaluateAge },
  requireSource: {
    kind: SOURCE,
    evaluate: (cpoe, wanted: string) => evaluateOneOf('source', [wanted], provenance(cpoe, 'source')),
  },
  requireSourceIdentity: {
    kind: TEXTS,
    evaluate: (cpoe, wanted: string[]) => evaluateOneOf('source’s name', wanted, provenance(cpoe, 'sourceIdentity')),
  },
  requireToolAttestation: { kind: BOOLEAN, evaluate: evaluateToolAttestation },
  requireInputBinding: {
    kind: BOOLEAN,
    evaluate: (cpoe) => evaluateSupplied('source document', !!provenance(cpoe, 'sourceDocument'), cpoe.sourceMatches),
  },
  requireEvidenceChain: { kind: BOOLEAN, evaluate: evaluateEvidenceChain },
  requireReceipts: {
    kind: BOOLEAN,
    evaluate: ({ subject, receipts }) =>
      evaluateSupplied('chain of process receipts', !!subject.processProvenance, receipts.length > 0),
  },
  requireScitt: { kind: BOOLEAN, evaluate: evaluateLogEntries },
} satisfies Record<string, Rule>;

export const CORSAIR_RULES = Object.keys(RULES);
const KINDS = Object.fromEntries(Object.entries(RULES).map(([name, { kind }]) => [name, kind]));

/** A Corsair policy may have a version but no rules, in which case the defaults apply. */
export function isCorsairPolicy(json: JsonObject): boolean {
  const hasRule = CORSAIR_RULES.some((name) => Object.hasOwn(json, name));
  return hasRule || (json.version === VERSION && ignoredMembers(json).length === 0);
}

export function ignoredMembers(json: JsonObject): string[] {
  return Object.keys(json).filter((name) => !CORSAIR_RULES.includes(name) && !DESCRIPTIVE.includes(name));
}

/**
 * Ignores unknown members, as Corsair does, but rejects one that looks like a misspelt rule: ignoring it would let
 * through what its author meant to stop.
 */
export function readCorsairPolicy(json: JsonObject): JsonObject {
  if (json.version !== undefined && json.version !== VERSION) {
    throw new MalformedError(`“version” must be "${VERSION}" in a Corsair policy, or be left out`);
  }
  const misspelt = ignoredMembers(json).find((name) => findSimilarName(name, CORSAIR_RULES));
  if (misspelt !== undefined)
    throw unknownNameError(misspelt, CORSAIR_RULES, 'a rule of a Corsair policy', 'Remove it');
  requireKinds(json, KINDS);
  return json;
}

export function evaluateCorsairPolicy(policy: JsonObject, { facts }: PolicyInput, at: Date): Check[] {
  const known = facts.vendor?.corsair as CorsairFacts | undefined;
  if (!known) {
    const message = 'Your policy is written for Corsair CPOE tokens, and its rules cannot be evaluated for this.';
    return [denied('policy.dialect', message, { text: 'Use a Sealcheck policy, which fits every kind of evidence.' })];
  }
  const cpoe = { ...known, issuer: facts.issuer };
  const settings: JsonObject = { ...DEFAULTS, ...policy };
  const checks = entriesOf<keyof typeof RULES, Rule>(RULES).flatMap(([member, rule]) => {
    const wanted = settings[member] ?? false;
    const off = wanted === false || wanted === '' || (Array.isArray(wanted) && wanted.length === 0);
    return off ? [] : ruleCheck(member, rule.evaluate(cpoe, wanted as never, at));
  });
  const ignored = ignoredMembers(policy);
  if (ignored.length === 0) return checks;
  return [...checks, note('policy.ignored', `Ignored in your policy, as no such rule exists: ${quoteAll(ignored)}.`)];
}

function statedValueResult(requires: string, value: string | number | undefined, met: boolean): RuleResult {
  const text = typeof value === 'string' ? value && quote(value) : value?.toString();
  return { met, requires, found: text ? `the CPOE states ${text}` : 'the CPOE shows none' };
}

function evaluatePresence(what: string, value: string | number | undefined): RuleResult {
  return statedValueResult(what, value, value !== undefined && value !== '');
}

function evaluateOneOf(what: string, allowed: readonly string[], actual: string | undefined): RuleResult {
  const requires = `the ${what} to be ${singularOrPlural(allowed.length, '', 'one of ')}${quoteAll(allowed)}`;
  return statedValueResult(requires, actual, actual !== undefined && allowed.includes(actual));
}

function evaluateFrameworks({ subject }: Cpoe, wanted: string[]): RuleResult {
  const absent = wanted.filter((name) => !Object.hasOwn(objectAt(subject, 'frameworks'), name));
  return {
    met: absent.length === 0,
    requires: `results for ${quoteAll(wanted)}`,
    found: absent.length === 0 ? 'the CPOE shows them' : `the CPOE shows none for ${quoteAll(absent)}`,
  };
}

/** Counts whole days from the date of the source, not from the signing. */
function evaluateAge(cpoe: Cpoe, most: number, at: Date): RuleResult {
  const requires = `a source at most ${most} ${singularOrPlural(most, 'day', 'days')} old`;
  const date = parseTime(provenance(cpoe, 'sourceDate') ?? '');
  if (!date) return { met: false, requires, found: 'the CPOE gives it no date that can be read' };
  const days = Math.floor((at.getTime() - date.getTime()) / DAY_MS);
  const found = days < 0 ? 'its date is yet to come' : `it is ${count(days, 'day')} old`;
  return { met: days <= most, requires, found };
}

function evaluateToolAttestation({ subject, receipts }: Cpoe): RuleResult {
  const steps = numberAt(subject, 'processProvenance', 'toolAttestedSteps');
  const met = steps === undefined ? receipts.some((step) => valueAt(step, 'predicate', 'toolAttestation')) : steps > 0;
  const found = `the issuer claims ${met ? 'one' : 'none for this CPOE'}`;
  return { met, requires: 'a step that a tool attests', found };
}

function evaluateSupplied(what: string, named: boolean, matches: boolean): RuleResult {
  const requires = `the ${what} to be checked`;
  if (!named) return { met: false, requires, found: 'the CPOE names none' };
  const next = { text: `Add the ${what}. If you do not have it, ask the issuer.`, action: 'add-files' } as const;
  return { met: matches, requires, found: matches ? 'it was' : 'it was not supplied in full', next };
}

function evaluateEvidenceChain({ subject, evidenceMatches }: Cpoe): RuleResult {
  const result = evaluateSupplied('evidence chain', !!subject.evidenceChain, evidenceMatches);
  if (valueAt(subject, 'evidenceChain', 'chainVerified') !== false) return result;
  return { met: false, requires: result.requires, found: 'the issuer itself marks it as broken' };
}

function evaluateLogEntries({ subject, receipts }: Cpoe): RuleResult {
  const requires = 'log entries for the steps of the process';
  const claimed = listAt(subject, 'processProvenance', 'scittEntryIds').length > 0;
  if (!claimed) return { met: false, requires, found: 'the issuer claims none' };
  const met = receipts.every(({ scittEntryId }) => scittEntryId);
  return { met, requires, found: met ? 'the issuer claims them, without proof' : 'a process receipt names none' };
}
