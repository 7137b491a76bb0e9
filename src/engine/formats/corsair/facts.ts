// What a policy may ask about a CPOE.
import { textAt } from '../../encoding/json-path.ts';
import type { JsonObject } from '../../encoding/json.ts';
import type { StatedFacts } from '../../finding/facts.ts';
import type { CorsairFacts } from '../../policy/corsair.ts';
import type { Check } from '../../report/result.ts';
import { hasPassed } from '../../report/verdict.ts';
import { EVIDENCE } from './check-evidence.ts';
import { PROCESS } from './check-process.ts';
import { type Companion, ofKind } from './companions.ts';
import type { Cpoe } from './cpoe.ts';
import { SOURCE } from './source.ts';

/** `disclosed` are the token's claims, with the disclosed members in their place. */
export function statedFacts(
  cpoe: Cpoe,
  disclosed: JsonObject,
  companions: readonly Companion[],
  checks: readonly Check[],
): StatedFacts {
  // Ignore the receipts if `processProvenance` may be withheld. Otherwise a holder could hide that member and supply
  // another CPOE's receipts.
  const mayHideProcess = cpoe.withheld > 0 && !cpoe.subject.processProvenance;
  const processes = hasPassed(checks, PROCESS) && !mayHideProcess ? ofKind(companions, 'process') : [];
  const corsair: CorsairFacts = {
    subject: cpoe.subject,
    sourceMatches: hasPassed(checks, SOURCE),
    evidenceMatches: hasPassed(checks, EVIDENCE),
    receipts: processes.flatMap(({ receipts }) => receipts),
  };
  return {
    issuer: cpoe.issuer,
    subject: textAt(cpoe.subject, 'scope'),
    audience: [cpoe.claims.aud].flat().filter((name) => typeof name === 'string'),
    issuedAt: cpoe.issuedAt,
    payload: { contentType: 'application/json', json: () => Promise.resolve(disclosed) },
    vendor: { corsair },
  };
}
