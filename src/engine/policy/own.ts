// Sealcheck's own policy. docs/policy.schema.json describes the same shape.
import { entriesOf, unique } from '../collections.ts';
import type { Json, JsonObject } from '../encoding/json.ts';
import { formatTime } from '../encoding/time.ts';
import { count, joinWords, quote, quoteAll, singularOrPlural } from '../encoding/wording.ts';
import { MalformedError } from '../errors.ts';
import type { Check, NextStep } from '../report/result.ts';
import { BOOLEAN, COUNT, NUMBER, type ValueKind, requireKinds, unknownNameError } from './members.ts';
import { DAY_MS, type PolicyInput, type RuleResult, ruleCheck } from './rule.ts';

export const OWN_SCHEMA = 'sealcheck-policy/1';

/** Every rule that is present must be met. A list or a text may not be empty: leave the rule out instead. */
export interface OwnPolicy {
  schema: typeof OWN_SCHEMA;
  /** The issuer must be one of these. A seal names no issuer: use `fingerprints`. */
  issuers?: string[];
  /** A trusted key that signed, or the certificate that vouches for it, must be one of these. */
  fingerprints?: string[];
  /** The common name that the signer's certificate must have. */
  commonName?: string;
  subject?: string;
  /** The evidence must name this as one of its intended audiences. */
  audience?: string;
  maxAgeDays?: number;
  /** The vouched-for bytes must have been checked, not only a seal or a signature. */
  requireContent?: boolean;
  /** Every supplied file must be evidence, or be covered by evidence. */
  requireAllFiles?: boolean;
  /** How many different trusted log keys must have given a verified receipt. */
  minReceipts?: number;
  /** Fingerprints of log keys. Each must have given a verified receipt. */
  logs?: string[];
}

const CLOCK_SKEW_MS = 5 * 60 * 1000;
const ADD_RECEIPTS: NextStep = { text: 'Add the log’s receipt, and trust the log’s key.', action: 'add-files' };

const plainHex = (text: string): string => text.replace(/[\s:]/g, '').toLowerCase();
const isName = (value: Json): boolean => typeof value === 'string' && value !== '';
const isFingerprint = (value: Json): boolean => typeof value === 'string' && /^[0-9a-f]{64}$/.test(plainHex(value));

function listOf(what: string, fits: (item: Json) => boolean): ValueKind {
  return {
    wanted: `a list of one or more ${what}, or be left out`,
    fits: (value) => Array.isArray(value) && value.length > 0 && value.every(fits),
  };
}

const NAME: ValueKind = { wanted: 'text that is not empty, or be left out', fits: isName };
const FINGERPRINTS = listOf('fingerprints of 64 hex digits each', isFingerprint);

const KINDS: Record<Exclude<keyof OwnPolicy, 'schema'>, ValueKind> = {
  issuers: listOf('names', isName),
  fingerprints: FINGERPRINTS,
  commonName: NAME,
  subject: NAME,
  audience: NAME,
  maxAgeDays: { wanted: 'a number, 0 or more', fits: (value) => NUMBER.fits(value) && Number(value) >= 0 },
  requireContent: BOOLEAN,
  requireAllFiles: BOOLEAN,
  minReceipts: COUNT,
  logs: FINGERPRINTS,
};

export const OWN_RULES = Object.keys(KINDS);

export function readOwnPolicy(json: JsonObject): OwnPolicy {
  if (json.schema !== OWN_SCHEMA) {
    throw new MalformedError(`“schema” must be "${OWN_SCHEMA}", the only version that this Sealcheck reads`);
  }
  const unknownRule = Object.keys(json).find((name) => name !== 'schema' && !OWN_RULES.includes(name));
  if (unknownRule !== undefined) {
    const fix = `Remove it: the rules are ${joinWords(OWN_RULES)}`;
    throw unknownNameError(unknownRule, OWN_RULES, 'a rule of a Sealcheck policy', fix);
  }
  requireKinds(json, KINDS);
  return { ...json, schema: OWN_SCHEMA };
}

export function evaluateOwnPolicy(policy: OwnPolicy, { facts, scope, uncovered }: PolicyInput, at: Date): Check[] {
  const { issuers, fingerprints, commonName, subject, maxAgeDays, requireContent, minReceipts, logs } = policy;
  // Anyone can copy a receipt, so each log key counts once.
  const logKeys = unique(facts.receipts.map(({ fingerprint }) => fingerprint));
  const results: Record<keyof typeof KINDS, RuleResult | undefined> = {
    issuers: issuers && evaluateOneOf('issuer', issuers, facts.issuer),
    fingerprints: fingerprints && evaluateFingerprints(fingerprints.map(plainHex), facts.fingerprints),
    commonName: commonName ? evaluateOneOf('certificate name', [commonName], facts.commonName) : undefined,
    subject: subject ? evaluateOneOf('subject', [subject], facts.subject) : undefined,
    audience: policy.audience ? evaluateAudience(policy.audience, facts.audience) : undefined,
    maxAgeDays: maxAgeDays === undefined ? undefined : evaluateAge(maxAgeDays, facts.issuedAt, at),
    requireContent: requireContent ? evaluateRequireContent(scope) : undefined,
    requireAllFiles: policy.requireAllFiles ? evaluateRequireAllFiles(uncovered) : undefined,
    minReceipts: minReceipts ? evaluateMinReceipts(minReceipts, logKeys) : undefined,
    logs: logs && evaluateLogs(logs.map(plainHex), logKeys),
  };
  return entriesOf(results).flatMap(([member, result]) => (result ? ruleCheck(member, result) : []));
}

function evaluateOneOf(what: string, allowed: readonly string[], actual: string | undefined): RuleResult {
  return {
    met: actual !== undefined && allowed.includes(actual),
    requires: `the ${what} to be ${singularOrPlural(allowed.length, '', 'one of ')}${quoteAll(allowed)}`,
    found: actual === undefined ? `no trusted signature covers any ${what} here` : `it is ${quote(actual)}`,
  };
}

function evaluateAudience(audience: string, stated: readonly string[] = []): RuleResult {
  return {
    met: stated.includes(audience),
    requires: `evidence that is meant for ${quote(audience)}`,
    found: stated.length > 0 ? `this is for ${quoteAll(stated)}` : 'no trusted signature covers any audience here',
  };
}

function evaluateFingerprints(allowed: readonly string[], actual: readonly string[]): RuleResult {
  const match = actual.find((fingerprint) => allowed.includes(fingerprint));
  const signer = match ?? actual[0];
  return {
    met: match !== undefined,
    requires: 'a signer whose fingerprint it lists',
    found: signer ? `the signer’s is ${signer}` : 'no trusted key signed this as its issuer',
  };
}

function evaluateAge(days: number, issuedAt: Date | undefined, at: Date): RuleResult {
  const requires = `evidence at most ${days} ${singularOrPlural(days, 'day', 'days')} old`;
  if (!issuedAt) return { met: false, requires, found: 'no trusted signature covers a date here' };
  const age = at.getTime() - issuedAt.getTime();
  const dated = `this is dated ${formatTime(issuedAt)}`;
  // Reject a future date, or the signer could keep evidence within the maximum age for as long as it likes.
  if (age < -CLOCK_SKEW_MS) return { met: false, requires, found: `${dated}, which is yet to come` };
  return { met: age <= days * DAY_MS, requires, found: dated };
}

function evaluateRequireContent(scope: PolicyInput['scope']): RuleResult {
  return {
    met: scope === 'content',
    requires: 'the content itself to be checked',
    found: scope === 'content' ? 'it was' : 'only the seal or the signature was',
    next: { text: 'Add the files that this evidence vouches for.', action: 'add-files' },
  };
}

function evaluateRequireAllFiles(uncovered: readonly string[]): RuleResult {
  return {
    met: uncovered.length === 0,
    requires: 'every file to be covered',
    found: uncovered.length === 0 ? 'each is' : `nothing vouches for ${quoteAll(uncovered)}`,
    next: { text: 'Add the evidence for those files, or leave them out.', action: 'add-files' },
  };
}

function evaluateMinReceipts(least: number, logKeys: readonly string[]): RuleResult {
  return {
    met: logKeys.length >= least,
    requires: `a verified receipt from at least ${count(least, 'trusted log')}`,
    found: `${logKeys.length || 'none'} gave one`,
    next: ADD_RECEIPTS,
  };
}

function evaluateLogs(required: readonly string[], logKeys: readonly string[]): RuleResult {
  const withoutReceipt = required.filter((fingerprint) => !logKeys.includes(fingerprint));
  return {
    met: withoutReceipt.length === 0,
    requires: 'a verified receipt from each log that it lists',
    found: withoutReceipt.length === 0 ? 'each gave one' : `there is none from ${quoteAll(withoutReceipt)}`,
    next: ADD_RECEIPTS,
  };
}
