// Selective disclosure (SD-JWT), as Corsair uses it: only for direct members of the credential's subject.
import { sha256 } from '../../crypto/hash.ts';
import { fromBase64, toBase64Url } from '../../encoding/bytes.ts';
import { listAt } from '../../encoding/json-path.ts';
import type { Json, JsonObject } from '../../encoding/json.ts';
import { count, quote, singularOrPlural } from '../../encoding/wording.ts';
import { MalformedError } from '../../errors.ts';
import type { Outcome } from '../../finding/outcome.ts';
import { fail, pass } from '../../report/checks.ts';
import type { Cpoe } from './cpoe.ts';
import { readJson } from './signed.ts';

/** The subject with the disclosed members added. Throws a `MalformedError` if the issuer did not sign one of them. */
export function applyDisclosures(subject: JsonObject, disclosures: readonly string[]): JsonObject {
  if (disclosures.length === 0) return subject;
  if ((subject._sd_alg ?? 'sha-256') !== 'sha-256') throw new MalformedError('its digests are not SHA-256');
  const digests = new Set(listAt(subject, '_sd'));
  const members = new Map<string, Json | undefined>(Object.entries(subject));
  for (const [index, disclosure] of disclosures.entries()) {
    const which = `disclosure ${index + 1}`;
    if (!digests.has(toBase64Url(sha256(disclosure)))) throw new MalformedError(`${which} is not one that was signed`);
    const parts = readJson(fromBase64(disclosure), which);
    const [, name, value] = Array.isArray(parts) && parts.length === 3 ? parts : [];
    if (typeof name !== 'string') throw new MalformedError(`${which} is not a salt, a name and a value`);
    if (members.has(name) || name === '...') throw new MalformedError(`${which} may not set ${quote(name)}`);
    members.set(name, value);
  }
  return Object.fromEntries(members);
}

export function checkDisclosures({ disclosed, withheld }: Cpoe): Outcome {
  const code = 'corsair.disclosures';
  if (disclosed instanceof MalformedError) {
    return { checks: [fail(code, `What the CPOE discloses cannot be relied on: ${disclosed.message}.`)] };
  }
  const listed = `The token lists the ${count(disclosed, 'disclosed part')} that ${singularOrPlural(disclosed, 'comes', 'come')} with it.`;
  const hidden = `The holder has withheld ${count(withheld, 'part')} of this CPOE.`;
  return {
    checks: disclosed > 0 ? [pass(code, listed)] : [],
    notChecked: withheld > 0 ? [{ code: 'corsair.withheld', message: hidden }] : [],
  };
}
