// The audit export: one event on each line, each naming the hash of the one before. It is read as a stream.
import { toDisplayText } from '../../encoding/json-path.ts';
import { type Json, type JsonObject, asString, isJsonObject, parseJson } from '../../encoding/json.ts';
import { count, joinWords, quote, quoteAll } from '../../encoding/wording.ts';
import { MalformedError, asMalformed, attempt, orUndefined, remedyFor } from '../../errors.ts';
import { type Finding, newFinding } from '../../finding/finding.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { linesOf } from '../../intake/lines.ts';
import { fail, note, pass, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import { ASK_THE_OPERATOR, HASH_RULES, NOT_CHECKED, WHY_UNVERIFIABLE, unsignedFields } from './report-wording.ts';
import { EVENT, invalidMembers, isEvent } from './shapes.ts';

/** How an event relates to the one on the previous line. */
type Relation = 'links' | 'gaps' | 'breaks';

/** How often a relation occurs, and the first few lines where it does. */
interface Places {
  total: number;
  lines: number[];
}

interface Tally {
  events: number;
  found: Record<Relation, Places>;
  fault: string | undefined;
  rows: string[][];
}

const COLUMNS = { idx: 'Number', timestamp: 'Time', event_type: 'Event', route: 'Route', outcome: 'Outcome' };
const MAX_SHOWN_EVENTS = 200;
const MAX_NAMED_LINES = 5;

const parseLine = (text: string): Json | undefined => orUndefined(attempt(() => parseJson(text)));

/** Looks at every line in the file's head, so that an export with a damaged first line is still recognised. */
export function isAuditExport({ headText }: EvidenceFile): boolean {
  return headText.split(/[\r\n]+/).some((line) => line.startsWith('{') && isEvent(parseLine(line)));
}

export async function checkAudit(file: EvidenceFile): Promise<Finding> {
  const finding = { format: 'veridex', title: 'VeridexCore audit export', files: [file], notChecked: NOT_CHECKED };
  const tallied = await file.memo(tally).catch(asMalformed);
  if (tallied instanceof MalformedError) {
    const message = `${quote(file.path)} cannot be read: ${tallied.message}.`;
    return newFinding({ ...finding, checks: [unverified('veridex.damaged', message, { text: remedyFor(tallied) })] });
  }

  const { events, found, rows } = tallied;
  const [links, gaps, breaks] = [found.links.total, found.gaps.total, found.breaks.total];
  const title = rows.length < events ? `The first ${count(rows.length, 'event')}` : 'Events';
  return newFinding({
    ...finding,
    checks: checksOf(tallied),
    claims: { events, links, gaps, breaks },
    exhibits: [
      unsignedFields('What it holds', { Events: events, Links: links, Gaps: gaps, Breaks: breaks }, true),
      { kind: 'table', title, signed: false, columns: Object.values(COLUMNS), rows },
    ],
  });
}

function checksOf({ found: { links, gaps, breaks }, fault }: Tally): Check[] {
  const checks = fault ? [fail('veridex.members', fault, { text: 'Export it from the service again.' })] : [];
  const broken = breaks.total > 0 ? `, and its chain has ${count(breaks.total, 'break')}` : '';
  checks.push(
    unverified(HASH_RULES, `This export cannot be verified${broken}: ${WHY_UNVERIFIABLE}.`, ASK_THE_OPERATOR),
  );
  if (links.total > 0) {
    checks.push(
      pass('veridex.links', `Neighbouring events name one another’s hash in ${count(links.total, 'place')}.`),
    );
  }
  if (breaks.total > 0) {
    const message = `The chain has ${describePlaces(breaks, 'break')}. An event may have been changed, or the rule may differ.`;
    checks.push(note('veridex.breaks', message));
  }
  if (gaps.total > 0) {
    checks.push(
      note('veridex.gaps', `The numbering has ${describePlaces(gaps, 'gap')}. A filtered export has gaps by design.`),
    );
  }
  return checks;
}

/** For example, `2 gaps, at line 4 and 9`. */
function describePlaces({ total, lines }: Places, noun: string): string {
  const places = [...lines.map(String), ...(total > lines.length ? ['others'] : [])];
  return `${count(total, noun)}, at line ${joinWords(places)}`;
}

async function tally(file: EvidenceFile): Promise<Tally> {
  const found: Tally['found'] = {
    links: { total: 0, lines: [] },
    gaps: { total: 0, lines: [] },
    breaks: { total: 0, lines: [] },
  };
  const result: Tally = { events: 0, found, fault: undefined, rows: [] };
  let previous: JsonObject | undefined;
  for await (const { number, text } of linesOf(file)) {
    const event = parseLine(text);
    const lacking = invalidMembers(event, EVENT);
    if (!isJsonObject(event) || lacking.length > 0) {
      const what = isJsonObject(event)
        ? `has no proper value for ${quoteAll(lacking)}`
        : 'is cut off, or is not an event';
      result.fault ??= `Line ${number} of the export ${what}.`;
      continue;
    }
    if (++result.events <= MAX_SHOWN_EVENTS)
      result.rows.push(Object.keys(COLUMNS).map((name) => toDisplayText(event[name])));
    const relation = previous && found[relationOf(previous, event)];
    if (relation && ++relation.total <= MAX_NAMED_LINES) relation.lines.push(number);
    previous = event;
  }
  return result;
}

/** The export's order is not documented, so the newer of two neighbours may come first. */
function relationOf(a: JsonObject, b: JsonObject): Relation {
  const step = Number(b.idx) - Number(a.idx);
  if (Math.abs(step) > 1) return 'gaps';
  const [earlier, later] = step > 0 ? [a, b] : [b, a];
  const linked = step !== 0 && asString(later.prev_hash)?.toLowerCase() === asString(earlier.event_hash)?.toLowerCase();
  return linked ? 'links' : 'breaks';
}
