// What a DID document or an attestation allows a key to sign.
import { listAt, objectAt, shown, textAt } from '../../encoding/json-path.ts';
import type { Json, JsonObject } from '../../encoding/json.ts';
import { quote, quoteAll } from '../../encoding/wording.ts';
import type { TrustEntry } from '../../trust/entry.ts';
import type { Cpoe } from './cpoe.ts';
import { type Keyring, didsOf } from './keyring.ts';

type Content = Pick<Cpoe, 'subject' | 'withheld'>;

export interface Use {
  /** In whose name the key signed. */
  issuer: string | undefined;
  purpose: 'sign' | 'attest';
  /** What the signature is to vouch for. */
  content: Content;
}

/**
 * Why a key may not vouch for this, as a clause that follows "the key", or undefined if it may. A second copy of the
 * key without limits does not lift those that its issuer's document sets.
 */
export function beyondLimits(keyring: Keyring, entry: TrustEntry, use: Use): string | undefined {
  const isForIssuer = (copy: TrustEntry): boolean => didsOf(copy).every((did) => did === use.issuer);
  const copies = keyring.copiesOf(entry).filter(isForIssuer);
  if (copies.length === 0) {
    const other = didsOf(entry).find((did) => did !== use.issuer) ?? '';
    return `belongs to ${quote(other)}, not to ${use.issuer ? quote(use.issuer) : 'an unnamed issuer'}`;
  }
  return copies.map(({ attributes = {} }) => beyondDocument(attributes, use)).find(Boolean);
}

function beyondDocument(attributes: JsonObject, { purpose, content }: Use): string | undefined {
  if (attributes.assertionMethod === false) return 'is not one that its DID document lists for making statements';
  const scope = objectAt(attributes, 'corsairScope');
  const source = textAt(content.subject, 'provenance', 'source') ?? '';
  return (
    beyondList('the purposes', listAt(scope, 'purpose'), [purpose]) ??
    beyondList('the sources', listAt(scope, 'allowedSources'), [source]) ??
    beyondFrameworks(scope, content) ??
    hiddenFrameworks(scope, content)
  );
}

export function beyondFrameworks(scope: JsonObject, { subject }: Content): string | undefined {
  return beyondList('the frameworks', listAt(scope, 'frameworks'), Object.keys(objectAt(subject, 'frameworks')));
}

/** A holder must not escape a limit on frameworks by leaving out the disclosure that names them. */
export function hiddenFrameworks(scope: JsonObject, { subject, withheld }: Content): string | undefined {
  const isWithheld = subject.frameworks === undefined && withheld > 0;
  const isLimited = listAt(scope, 'frameworks').length > 0;
  return isLimited && isWithheld ? 'is limited to certain frameworks, and the CPOE withholds its own' : undefined;
}

/** An empty list sets no limit. */
function beyondList(what: string, allowed: readonly Json[], used: readonly string[]): string | undefined {
  const permitted = new Set(allowed);
  const beyond = permitted.size > 0 ? used.filter((name) => !permitted.has(name)) : [];
  if (beyond.length === 0) return undefined;
  return `is limited to ${what} ${quoteAll(allowed.map(shown))}, which leaves out ${quoteAll(beyond)}`;
}
