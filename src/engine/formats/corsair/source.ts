// The source document from which a CPOE was made. It is matched by the hash of its canonical JSON, never by name.
import { textAt, valueAt } from '../../encoding/json-path.ts';
import { quoteAll } from '../../encoding/wording.ts';
import { SealcheckError } from '../../errors.ts';
import type { Outcome } from '../../finding/outcome.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { describeCoverage } from '../../pairing/coverage.ts';
import type { Pairs } from '../../pairing/pairs.ts';
import { type Want, newDelivery } from '../../pairing/want.ts';
import { ignoredMembers } from '../../policy/corsair.ts';
import { readPolicy } from '../../policy/read.ts';
import { fail, missing, pass } from '../../report/checks.ts';
import type { Context } from '../format.ts';
import type { Cpoe } from './cpoe.ts';
import { canonicalHash } from './hashing.ts';
import { startsAsJson } from './sniff.ts';

export const SOURCE = 'corsair.source';

const JSON_OPENING = /^(?:\[\s*)?\{\s*"/;
const MAX_POLICY_BYTES = 256 * 1024;

export async function sourceDigestOf(file: EvidenceFile): Promise<string | undefined> {
  const json = await file.json();
  return json === undefined ? undefined : canonicalHash(json);
}

/**
 * A `Want` for each CPOE's source document. A document that matches no CPOE can count as a changed source only for the
 * `topLevel` CPOEs, since the others were supplied as dependencies.
 */
export function sourcesOf(
  cpoes: readonly Cpoe[],
  topLevel: ReadonlySet<Cpoe>,
  candidates: ReadonlySet<EvidenceFile>,
  { unwrap }: Context,
): Map<Cpoe, Want> {
  const of = async (file: EvidenceFile): Promise<string | undefined> =>
    candidates.has(file) && startsAsJson(file.headText) ? (await unwrap(file)).memo(sourceDigestOf) : undefined;
  const isOfKind = (file: EvidenceFile): Promise<boolean> => file.memo(mayBeSource);
  const wantOf = (cpoe: Cpoe, value: string): Want => ({
    by: newDelivery([cpoe.file]),
    role: 'source',
    names: [],
    digest: { of, value },
    isOptional: true,
    isOfKind: topLevel.has(cpoe) ? isOfKind : undefined,
  });
  return new Map(cpoes.flatMap((cpoe) => (cpoe.sourceDigest ? [[cpoe, wantOf(cpoe, cpoe.sourceDigest)]] : [])));
}

/**
 * Whether a file could be a changed source document. Broken JSON could, or adding a stray comma would hide a change.
 * Policies, saved results and DID documents could not.
 */
async function mayBeSource(file: EvidenceFile): Promise<boolean> {
  const json = await file.json();
  if (json === undefined) return JSON_OPENING.test(file.headText);
  if (textAt(json, 'schema') === 'sealcheck/1' || valueAt(json, 'verificationMethod')) return false;
  if (file.size > MAX_POLICY_BYTES) return true;
  try {
    const { dialect, rules } = await readPolicy(file.path, await file.bytes());
    return dialect === 'corsair' && ignoredMembers(rules).length > 0;
  } catch (error) {
    if (error instanceof SealcheckError && error.code === 'bad-policy') return true;
    throw error;
  }
}

export async function checkSource(source: Want | undefined, pairs: Pairs): Promise<Outcome> {
  if (!source) return {};
  const {
    matches,
    differs: [changed],
  } = pairs.of(source);
  const isBroken = changed && (await changed.json()) === undefined;
  const covering = await describeCoverage([source], pairs, !isBroken);
  const name = quoteAll((changed ? [changed] : matches).map(({ path }) => path));
  const alone = 'If it is not meant as the source, check the CPOE without it.';
  if (isBroken) {
    const message = `The source document could not be checked: the JSON in ${name} is broken, or too large to read.`;
    return { ...covering, checks: [missing(SOURCE, message, { text: `Ask the issuer for the original. ${alone}` })] };
  }
  if (changed) {
    const message = `The CPOE was not made from ${name}: it was changed, or is not the file that was signed.`;
    return { ...covering, checks: [fail(SOURCE, message, { text: `${alone} Otherwise ask for the original.` })] };
  }
  if (matches.length > 0) return { ...covering, checks: [pass(SOURCE, `The CPOE was made from the data in ${name}.`)] };
  const message = 'The source document from which the CPOE was made was not supplied.';
  return { ...covering, notChecked: [{ code: SOURCE, message }] };
}
