import type { ReactNode } from 'react';
import type { NextStep } from '../../engine/index.ts';
import type { ReportDetail } from '../../worker/present.ts';
import { focusTimeInput, openPicker } from '../browser/pickers.ts';
import { clearEvidence, evidence, removeEvidence } from '../state/evidence.ts';
import { goTo } from '../state/route.ts';
import { startScanning } from '../state/scanning.ts';
import { proposeTrust } from '../state/trust-proposal.ts';
import { Prose } from '../ui/Prose.tsx';

type Action = [label: string, run: () => void];

export function NextStepView({ step, report }: { step: NextStep; report: ReportDetail }): ReactNode {
  const [label, run] = actionFor(step, report) ?? [];
  return (
    <section className="next-step">
      <div>
        <h2 className="label">What to do next</h2>
        <p>
          <Prose text={step.text} />
        </p>
      </div>
      {run && (
        <button className="primary" onClick={run}>
          {label}
        </button>
      )}
    </section>
  );
}

function actionFor({ action }: NextStep, report: ReportDetail): Action | undefined {
  if (action === 'add-files') return ['Choose files', () => openPicker('files')];
  if (action === 'choose-time') return ['Choose a date', focusTimeInput];
  if (action === 'retake') return ['Scan again', () => retake(report)];
  if (report.checks[0]?.code === 'intake.key') return ['Review it as a key', reviewAsKey];
  // An offered key has its own button, beside its fingerprint.
  const offered = report.signers.some(({ offer }) => offer);
  if (action === 'open-trust' || (action === 'trust-signer' && !offered)) return ['Add a key', () => goTo('trust')];
  return undefined;
}

/** Removes the unreadable picture first. Otherwise its UNVERIFIED report would lower the verdict of the new scan. */
function retake({ files }: ReportDetail): void {
  for (const addition of evidence.get().additions) if (files.includes(addition.name)) removeEvidence(addition);
  startScanning();
}

function reviewAsKey(): void {
  proposeTrust(Promise.resolve(evidence.get().additions.flatMap(({ items }) => items)));
  clearEvidence();
  goTo('trust');
}
