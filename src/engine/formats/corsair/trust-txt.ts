// trust.txt says where an issuer publishes things. It is unsigned and holds no key, so it is shown but never trusted.
import { parseTime } from '../../encoding/time.ts';
import { quote } from '../../encoding/wording.ts';
import type { Outcome } from '../../finding/outcome.ts';
import { note } from '../../report/checks.ts';
import type { TrustTxt } from './companions.ts';

const LABELS = new Map(
  'DID JWKS SCITT CATALOG CPOE POLICY FLAGSHIP Frameworks Contact Expires'
    .split(' ')
    .map((label) => [label.toLowerCase(), label]),
);

/** The values of the known lines, by lower-case name. `CPOE` may repeat; for any other name the last line wins. */
export function readTrustTxt(text: string): Map<string, string[]> {
  const values = new Map<string, string[]>();
  for (const line of text.split(/[\r\n]+/)) {
    const colon = line.indexOf(':');
    const name = line.slice(0, Math.max(0, colon)).trim().toLowerCase();
    if (!LABELS.has(name)) continue;
    const list = (name === 'cpoe' ? values.get(name) : undefined) ?? [];
    list.push(line.slice(colon + 1).trim());
    values.set(name, list);
  }
  return values;
}

export function explainTrustTxt({ file, text }: TrustTxt, issuer: string | undefined, at: Date): Outcome {
  const values = readTrustTxt(text);
  const [did = ''] = values.get('did') ?? [];
  const expiry = parseTime(values.get('expires')?.[0] ?? '');
  const names = did === issuer ? 'names this issuer' : `names another issuer, ${quote(did)}`;
  const lapsed = expiry && expiry < at ? ' It has also expired.' : '';
  const message = `${quote(file.path)} ${names}. It is not signed, and gives no trust.${lapsed}`;
  const fields = [...values].flatMap(([name, list]) => list.map((value) => ({ label: LABELS.get(name) ?? '', value })));
  return {
    checks: [note('corsair.trust-txt', message)],
    exhibits: [{ kind: 'fields', title: 'Where the issuer is said to publish', signed: false, fields }],
  };
}
