// What a policy may ask about a CPOE.
import { textAt } from '../../encoding/json-path.ts';
import type { JsonObject } from '../../encoding/json.ts';
import type { Facts } from '../../finding/facts.ts';
import type { CorsairFacts } from '../../policy/corsair.ts';
import type { Check } from '../../report/result.ts';
import { hasPassed } from '../../report/verdict.ts';
import { EVIDENCE } from './check-evidence.ts';
import type { Registration } from './check-log.ts';
import { PROCESS } from './check-process.ts';
import { type Signing, TRUST } from './check-signer.ts';
import { SOURCE } from './check-source.ts';
import { type Companion, ofKind } from './companions.ts';
import type { Cpoe } from './cpoe.ts';

interface Checked {
  cpoe: Cpoe;
  /** The token's claims, with the disclosed members in their place. */
  disclosed: JsonObject;
  companions: readonly Companion[];
  checks: readonly Check[];
  signing: Signing;
  registrations: readonly Registration[];
}

export function factsOf({ cpoe, disclosed, companions, checks, signing, registrations }: Checked): Facts {
  const trusted = hasPassed(checks, TRUST) ? signing : undefined;
  // A holder who withholds the CPOE's own account of its process could otherwise pass off another CPOE's receipts.
  const mayHideProcess = cpoe.withheld > 0 && !cpoe.subject.processProvenance;
  const processes = hasPassed(checks, PROCESS) && !mayHideProcess ? ofKind(companions, 'process') : [];
  const corsair: CorsairFacts = {
    subject: cpoe.subject,
    sourceMatches: hasPassed(checks, SOURCE),
    evidenceMatches: hasPassed(checks, EVIDENCE),
    receipts: processes.flatMap(({ receipts }) => receipts),
  };
  // The earliest time counts: anyone can have an old CPOE registered today.
  const times = [cpoe.issuedAt, ...registrations.map(({ time }) => time)].filter((time) => time !== undefined);
  return {
    issuer: cpoe.issuer,
    subject: textAt(cpoe.subject, 'scope'),
    fingerprints: trusted?.signers.flatMap(({ fingerprint }) => fingerprint ?? []) ?? [],
    issuerKey: trusted?.key,
    issuedAt: times.sort((a, b) => a.getTime() - b.getTime())[0],
    receipts: registrations.map(({ log, fingerprint }) => ({ log, fingerprint })),
    payload: { contentType: 'application/json', json: () => Promise.resolve(disclosed) },
    vendor: { corsair },
  };
}
