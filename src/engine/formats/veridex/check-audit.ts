// The audit export: one event on each line, each naming the hash of the one before. It is read as a stream.
import { type Json, type JsonObject, asString, isJsonObject, parseJson } from '../../encoding/json.ts';
import { shown } from '../../encoding/json-path.ts';
import { linesOf } from '../../encoding/lines.ts';
import { attempt, orUndefined } from '../../errors.ts';
import type { EvidenceFile } from '../../intake/file.ts';
import { fail, note, pass, unverified } from '../../report/checks.ts';
import type { Check } from '../../report/result.ts';
import { count, joinWords, quoteAll } from '../../report/wording.ts';
import { type Finding, newFinding } from '../format.ts';
import { EVENT, isEvent, lackingMembers } from './shapes.ts';
import { ASK_THE_OPERATOR, HASH_RULES, NOT_CHECKED, NO_RULES, unsignedFields } from './unpublished.ts';

/** How an event stands to the one on the line before. */
type Relation = 'links' | 'gaps' | 'breaks';

interface Tally {
  events: number;
  /** For each relation: how often it holds, and at which lines it first does. */
  found: Record<Relation, { total: number; lines: number[] }>;
  fault: string | undefined;
  rows: string[][];
}

const COLUMNS = { idx: 'Number', timestamp: 'Time', event_type: 'Event', route: 'Route', outcome: 'Outcome' };
const MOST_SHOWN_EVENTS = 200;
const MOST_NAMED_LINES = 5;

const parseLine = (text: string): Json | undefined => orUndefined(attempt(() => parseJson(text)));

/** By any of its first lines, so that a damaged first line does not hide it. */
export function isAuditExport({ headText }: EvidenceFile): boolean {
  return headText.split(/[\r\n]+/).some((line) => line.startsWith('{') && isEvent(parseLine(line)));
}

export async function checkAudit(file: EvidenceFile): Promise<Finding> {
  const { events, found, fault, rows } = await file.memo(tally);
  const { links, gaps, breaks } = found;
  const at = ({ total, lines }: typeof links): string =>
    `at line ${joinWords([...lines.map(String), ...(total > lines.length ? ['others'] : [])])}`;
  const notes: [number, Check][] = [
    [
      links.total,
      pass('veridex.links', `Neighbouring events name one another’s hash in ${count(links.total, 'place')}.`),
    ],
    [
      breaks.total,
      note(
        'veridex.breaks',
        `The chain has ${count(breaks.total, 'break')}, ${at(breaks)}. An event may have been changed, or the rule may differ.`,
      ),
    ],
    [
      gaps.total,
      note(
        'veridex.gaps',
        `The numbering has ${count(gaps.total, 'gap')}, ${at(gaps)}. A filtered export has gaps by design.`,
      ),
    ],
  ];
  const broken = breaks.total > 0 ? `, and its chain has ${count(breaks.total, 'break')}` : '';
  const figures = { Events: events, Links: links.total, Gaps: gaps.total, Breaks: breaks.total };
  const title = rows.length < events ? `The first ${count(rows.length, 'event')}` : 'Events';
  return newFinding({
    format: 'veridex',
    title: 'VeridexCore audit export',
    files: [file],
    checks: [
      ...(fault ? [fail('veridex.members', fault, { text: 'Export it from the service again.' })] : []),
      unverified(HASH_RULES, `This export cannot be verified${broken}: ${NO_RULES}.`, ASK_THE_OPERATOR),
      ...notes.flatMap(([total, check]) => (total > 0 ? check : [])),
    ],
    notChecked: NOT_CHECKED,
    claims: { events, links: links.total, gaps: gaps.total, breaks: breaks.total },
    exhibits: [
      unsignedFields('What it holds', figures, true),
      { kind: 'table', title, signed: false, columns: Object.values(COLUMNS), rows },
    ],
  });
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
    const lacking = lackingMembers(event, EVENT);
    if (!isJsonObject(event) || lacking.length > 0) {
      const what = isJsonObject(event)
        ? `has no proper value for ${quoteAll(lacking)}`
        : 'is cut off, or is not an event';
      result.fault ??= `Line ${number} of the export ${what}.`;
      continue;
    }
    if (++result.events <= MOST_SHOWN_EVENTS) result.rows.push(Object.keys(COLUMNS).map((name) => shown(event[name])));
    const relation = previous && found[relationOf(previous, event)];
    if (relation && ++relation.total <= MOST_NAMED_LINES) relation.lines.push(number);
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
