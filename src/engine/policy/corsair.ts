// Corsair's policy object, as its API and its command accept it. Comparisons are exact and case-sensitive.
import { entriesOf } from '../collections.ts';
import { listAt, numberAt, objectAt, textAt, valueAt } from '../encoding/json-path.ts';
import type { JsonObject } from '../encoding/json.ts';
import { parseTime } from '../encoding/time.ts';
import { agree, count, quote, quoteAll } from '../encoding/wording.ts';
import { MalformedError } from '../errors.ts';
import { denied, note } from '../report/checks.ts';
import type { Check } from '../report/result.ts';
import { type Kind, NUMBER, SWITCH, TEXT, TEXTS, closest, requireKinds, unknownName } from './members.ts';
import { DAY_MS, type Judged, type Ruling, ruleCheck } from './rule.ts';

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
  kind: Kind;
  /** `wanted` is the policy's value for this rule. It fits `kind`, and is never a value that switches the rule off. */
  judge(cpoe: Cpoe, wanted: never, at: Date): Ruling;
}

const VERSION = '1.0';
const DESCRIPTIVE = ['version', 'name', 'description', 'owner', 'contact', 'createdAt'];
const DEFAULTS = { requireDidWebIssuer: true, requireScope: true, requireSummary: true, requireProvenance: true };
const SOURCE: Kind = {
  wanted: '"self", "tool" or "auditor"',
  fits: (value) => typeof value === 'string' && ['', 'self', 'tool', 'auditor'].includes(value),
};

const scoreOf = ({ subject }: Cpoe): number | undefined => numberAt(subject, 'summary', 'overallScore');
const provenance = ({ subject }: Cpoe, name: string): string | undefined => textAt(subject, 'provenance', name);

/** In Corsair's order of evaluation. */
const RULES = {
  requireDidWebIssuer: {
    kind: SWITCH,
    judge: ({ issuer }) => stated('a did:web issuer', issuer, issuer?.startsWith('did:web:') === true),
  },
  requireScope: {
    kind: SWITCH,
    judge: ({ subject }) => present('a scope', textAt(subject, 'scope')?.trim()),
  },
  requireSummary: { kind: SWITCH, judge: (cpoe) => present('a score', scoreOf(cpoe)) },
  requireProvenance: { kind: SWITCH, judge: (cpoe) => present('a source', provenance(cpoe, 'source')) },
  requireIssuer: { kind: TEXT, judge: ({ issuer }, wanted: string) => oneOf('issuer', [wanted], issuer) },
  requireFramework: { kind: TEXTS, judge: frameworks },
  minScore: {
    kind: NUMBER,
    judge: (cpoe, least: number) =>
      stated(`a score of at least ${least}`, scoreOf(cpoe), (scoreOf(cpoe) ?? -Infinity) >= least),
  },
  maxAgeDays: { kind: NUMBER, judge: age },
  requireSource: {
    kind: SOURCE,
    judge: (cpoe, wanted: string) => oneOf('source', [wanted], provenance(cpoe, 'source')),
  },
  requireSourceIdentity: {
    kind: TEXTS,
    judge: (cpoe, wanted: string[]) => oneOf('source’s name', wanted, provenance(cpoe, 'sourceIdentity')),
  },
  requireToolAttestation: { kind: SWITCH, judge: toolAttestation },
  requireInputBinding: {
    kind: SWITCH,
    judge: (cpoe) => supplied('source document', !!provenance(cpoe, 'sourceDocument'), cpoe.sourceMatches),
  },
  requireEvidenceChain: { kind: SWITCH, judge: evidenceChain },
  requireReceipts: {
    kind: SWITCH,
    judge: ({ subject, receipts }) =>
      supplied('chain of process receipts', !!subject.processProvenance, receipts.length > 0),
  },
  requireScitt: { kind: SWITCH, judge: logEntries },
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
  const misspelt = ignoredMembers(json).find((name) => closest(name, CORSAIR_RULES));
  if (misspelt !== undefined) throw unknownName(misspelt, CORSAIR_RULES, 'a rule of a Corsair policy', 'Remove it');
  requireKinds(json, KINDS);
  return json;
}

export function judgeCorsair(policy: JsonObject, { facts }: Judged, at: Date): Check[] {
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
    return off ? [] : ruleCheck(member, rule.judge(cpoe, wanted as never, at));
  });
  const ignored = ignoredMembers(policy);
  if (ignored.length === 0) return checks;
  return [...checks, note('policy.ignored', `Ignored in your policy, as no such rule exists: ${quoteAll(ignored)}.`)];
}

function stated(requires: string, value: string | number | undefined, met: boolean): Ruling {
  const text = typeof value === 'string' ? value && quote(value) : value?.toString();
  return { met, requires, found: text ? `the CPOE states ${text}` : 'the CPOE shows none' };
}

function present(what: string, value: string | number | undefined): Ruling {
  return stated(what, value, value !== undefined && value !== '');
}

function oneOf(what: string, allowed: readonly string[], actual: string | undefined): Ruling {
  const requires = `the ${what} to be ${agree(allowed.length, '', 'one of ')}${quoteAll(allowed)}`;
  return stated(requires, actual, actual !== undefined && allowed.includes(actual));
}

function frameworks({ subject }: Cpoe, wanted: string[]): Ruling {
  const absent = wanted.filter((name) => !Object.hasOwn(objectAt(subject, 'frameworks'), name));
  return {
    met: absent.length === 0,
    requires: `results for ${quoteAll(wanted)}`,
    found: absent.length === 0 ? 'the CPOE shows them' : `the CPOE shows none for ${quoteAll(absent)}`,
  };
}

/** Counts whole days from the date of the source, not from the signing. */
function age(cpoe: Cpoe, most: number, at: Date): Ruling {
  const requires = `a source at most ${most} ${agree(most, 'day', 'days')} old`;
  const date = parseTime(provenance(cpoe, 'sourceDate') ?? '');
  if (!date) return { met: false, requires, found: 'the CPOE gives it no date that can be read' };
  const days = Math.floor((at.getTime() - date.getTime()) / DAY_MS);
  const found = days < 0 ? 'its date is yet to come' : `it is ${count(days, 'day')} old`;
  return { met: days <= most, requires, found };
}

function toolAttestation({ subject, receipts }: Cpoe): Ruling {
  const steps = numberAt(subject, 'processProvenance', 'toolAttestedSteps');
  const met = steps === undefined ? receipts.some((step) => valueAt(step, 'predicate', 'toolAttestation')) : steps > 0;
  const found = `the issuer claims ${met ? 'one' : 'none for this CPOE'}`;
  return { met, requires: 'a step that a tool attests', found };
}

function supplied(what: string, named: boolean, matches: boolean): Ruling {
  const requires = `the ${what} to be checked`;
  if (!named) return { met: false, requires, found: 'the CPOE names none' };
  const next = { text: `Add the ${what}. If you do not have it, ask the issuer.`, action: 'add-files' } as const;
  return { met: matches, requires, found: matches ? 'it was' : 'it was not supplied in full', next };
}

function evidenceChain({ subject, evidenceMatches }: Cpoe): Ruling {
  const ruling = supplied('evidence chain', !!subject.evidenceChain, evidenceMatches);
  if (valueAt(subject, 'evidenceChain', 'chainVerified') !== false) return ruling;
  return { met: false, requires: ruling.requires, found: 'the issuer itself marks it as broken' };
}

function logEntries({ subject, receipts }: Cpoe): Ruling {
  const requires = 'log entries for the steps of the process';
  const claimed = listAt(subject, 'processProvenance', 'scittEntryIds').length > 0;
  if (!claimed) return { met: false, requires, found: 'the issuer claims none' };
  const met = receipts.every(({ scittEntryId }) => scittEntryId);
  return { met, requires, found: met ? 'the issuer claims them, without proof' : 'a process receipt names none' };
}
