import type { Verdict } from '../../engine/index.ts';
import { count, singularOrPlural, tally } from '../../worker/bridge.ts';
import type { ShownReport, ShownResult } from '../../worker/present.ts';
import type { Marking } from '../ui/Mark.tsx';

/** `advice` is the line under the verdict, which says whether to rely on the file. */
export const VERDICTS: Record<Verdict, Marking & { advice: string }> = {
  VERIFIED: { word: 'VERIFIED', icon: 'tick', tone: 'good', advice: 'Intact, and vouched for by someone you trust' },
  INVALID: { word: 'INVALID', icon: 'cross', tone: 'bad', advice: 'Do not rely on this' },
  DENIED: { word: 'DENIED', icon: 'bar', tone: 'bad', advice: 'Authentic, but your policy rejects it' },
  UNVERIFIED: {
    word: 'UNVERIFIED',
    icon: 'question',
    tone: 'unsure',
    advice: 'Nothing you trust vouches for this yet',
  },
  PENDING: { word: 'PENDING', icon: 'clock', tone: 'unsure', advice: 'Not sealed or registered yet' },
  PARTIAL: { word: 'PARTIAL', icon: 'half', tone: 'unsure', advice: 'Not enough to rely on: a piece is missing' },
};

export function adviceOn({ verdict, reports, uncoveredCount, documentCount }: ShownResult): string {
  const notCovered = `${count(uncoveredCount, 'file')} ${singularOrPlural(uncoveredCount, 'is', 'are')} not covered`;
  if (reports.length > 1) {
    const counted = tally(reports.map((report) => report.verdict));
    return verdict === 'VERIFIED' && uncoveredCount > 0 ? `${counted}, but ${notCovered}` : counted;
  }
  if (verdict !== 'VERIFIED') return VERDICTS[verdict].advice;
  if (documentCount > 0) return 'The seal is genuine';
  const isSealOnly = reports[0]?.scope === 'seal';
  if (uncoveredCount > 0) return `${isSealOnly ? 'Genuine' : 'Intact'}, but ${notCovered}`;
  return isSealOnly ? 'Genuine, but the files that it refers to were not checked' : VERDICTS.VERIFIED.advice;
}

export function summaryOf({ reports }: ShownResult): string {
  const [worst, second] = reports;
  if (!worst || !second) return worst?.summary ?? '';
  const found = `${count(reports.length)} pieces of evidence were found.`;
  return worst.verdict === 'VERIFIED' ? found : `${found} ${summaryWithFile(worst)}`;
}

/** Among several reports, a sentence must say which file it is about. */
export function summaryWithFile({ file, summary }: ShownReport): string {
  return !file || summary.includes(file) ? summary : `“${file}”: ${summary}`;
}
