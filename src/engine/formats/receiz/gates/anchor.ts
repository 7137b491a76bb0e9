import { type JsonObject, asString, parseJson } from '../../../encoding/json.ts';
import { attempt, orUndefined } from '../../../errors.ts';
import { fail, pass } from '../../../report/checks.ts';
import type { Check } from '../../../report/result.ts';
import { hexOf, membersOf, nonBlank } from '../values.ts';

/** The anchor as stored in a PNG chunk. That chunk is part of the basis, so the seal's hash covers it. */
export interface Anchor {
  id: string;
  code: string;
  pulse: string;
  viewUrl: string;
  /** What the person who recorded the moment wrote. */
  statement: string | undefined;
}

export function readAnchor(text: string): Anchor | 'malformed' {
  const anchor = membersOf(orUndefined(attempt(() => parseJson(text, 'last-wins'))));
  const parent = membersOf(anchor.parent);
  const [id, code, pulse, viewUrl] = [anchor.anchorId, parent.code, parent.pulse, parent.viewUrl].map(asString);
  if (anchor.version !== 1 || id === undefined || code === undefined || pulse === undefined || viewUrl === undefined) {
    return 'malformed';
  }
  return { id, code, pulse, viewUrl, statement: nonBlank(membersOf(anchor.claim).text) };
}

export function checkAnchor(bundle: JsonObject, anchor: Anchor | 'malformed' | undefined): Check {
  const derived = hexOf(bundle.anchorId, 8);
  if (anchor === 'malformed') return fail('receiz.anchor', 'The picture’s anchor is not well formed.');
  if (!anchor && !derived) return fail('receiz.anchor', 'The seal has no anchor, which every Receiz seal must have.');
  const agrees =
    !anchor ||
    (anchor.code === bundle.code && anchor.pulse === bundle.kaiPulseEternal && anchor.id === (derived ?? anchor.id));
  return agrees
    ? pass('receiz.anchor', 'The anchor agrees with the seal’s own fields.')
    : fail('receiz.anchor', 'The picture’s anchor belongs to another seal.');
}
