import type { ReactNode } from 'react';
import type { NextStep } from '../../engine/index.ts';
import type { ReportDetail } from '../../worker/present.ts';
import { startScanning } from '../camera/scanning.ts';
import { chooseTime } from '../check/CheckOptions.tsx';
import { clearEvidence, evidence, removeEvidence } from '../check/evidence.ts';
import { pick } from '../check/pickers.ts';
import { goTo } from '../route.ts';
import { proposeTrust } from '../trust/proposal.ts';

type Action = [label: string, run: () => void];

export function NextStepView({ step, report }: { step: NextStep; report: ReportDetail }): ReactNode {
  const [label, run] = actionFor(step, report) ?? [];
  return (
    <section className="next-step">
      <div>
        <h2 className="label">What to do next</h2>
        <p>{step.text}</p>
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
  if (action === 'add-files') return ['Choose files', () => pick('files')];
  if (action === 'choose-time') return ['Choose a time', chooseTime];
  if (action === 'retake') return ['Scan again', () => retake(report)];
  if (report.checks[0]?.code === 'intake.key') return ['Review it as a key', reviewAsKey];
  // An offered key has its own button, beside its fingerprint.
  const offered = report.signers.some(({ offer }) => offer);
  if (action === 'open-trust' || (action === 'trust-signer' && !offered)) return ['Add a key', () => goTo('trust')];
  return undefined;
}

/** The unreadable picture would otherwise hold down the verdict of its replacement. */
function retake({ files }: ReportDetail): void {
  for (const addition of evidence.get().additions) if (files.includes(addition.name)) removeEvidence(addition);
  startScanning();
}

function reviewAsKey(): void {
  proposeTrust(Promise.resolve(evidence.get().additions.flatMap(({ items }) => items)));
  clearEvidence();
  goTo('trust');
}
