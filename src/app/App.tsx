import { type ReactNode, Suspense, lazy } from 'react';
import type { NamedBlob } from '../worker/api.ts';
import { SampleSealPage } from './camera/SampleSealPage.tsx';
import { stopScanning } from './camera/scanning.ts';
import { Announcer } from './check/Announcer.tsx';
import { CheckPage } from './check/CheckPage.tsx';
import { DropTarget } from './check/DropTarget.tsx';
import { EvidenceInputs } from './check/EvidenceInputs.tsx';
import { addEvidence } from './check/evidence.ts';
import { history } from './history/history.ts';
import { adoptPolicy } from './policy/adopt.ts';
import { Footer } from './pwa/Footer.tsx';
import { MissingFeatures } from './pwa/MissingFeatures.tsx';
import { UpdatePrompt } from './pwa/UpdatePrompt.tsx';
import { PAGES, type Page, route } from './route.ts';
import { useShared } from './state.ts';
import { StorageWarning } from './storage/StorageWarning.tsx';
import { choices } from './storage/choices.ts';
import { proposeTrust } from './trust/proposal.ts';
import { ErrorBoundary } from './ui/ErrorBoundary.tsx';

const TrustPage = lazy(async () => ({ default: (await import('./trust/TrustPage.tsx')).TrustPage }));
const PolicyPage = lazy(async () => ({ default: (await import('./policy/PolicyPage.tsx')).PolicyPage }));
const HistoryPage = lazy(async () => ({ default: (await import('./history/HistoryPage.tsx')).HistoryPage }));

function checkDropped(files: Promise<NamedBlob[]>): void {
  stopScanning();
  addEvidence(files);
}

const SCREENS = {
  check: { name: 'Check', Screen: CheckPage, dropLabel: 'Drop to check', onFiles: checkDropped },
  trust: { name: 'Trusted keys', Screen: TrustPage, dropLabel: 'Drop to review as a key', onFiles: proposeTrust },
  policy: { name: 'Policy', Screen: PolicyPage, dropLabel: 'Drop to use as your policy', onFiles: adoptPolicy },
  history: { name: 'History', Screen: HistoryPage, dropLabel: 'Drop to check', onFiles: checkDropped },
  sample: { name: 'Sample seal', Screen: SampleSealPage, dropLabel: 'Drop to check', onFiles: checkDropped },
};

export function App(): ReactNode {
  const { page } = useShared(route);
  const { Screen, dropLabel, onFiles } = SCREENS[page];
  return (
    <>
      <EvidenceInputs />
      <Masthead page={page} />
      <main>
        <UpdatePrompt />
        <MissingFeatures />
        <StorageWarning />
        <ErrorBoundary key={page}>
          <Suspense>
            <Screen />
          </Suspense>
        </ErrorBoundary>
        <Announcer />
        <DropTarget label={dropLabel} onFiles={onFiles} />
      </main>
      <Footer />
    </>
  );
}

function Masthead({ page }: { page: Page }): ReactNode {
  const { entries, policy } = useShared(choices);
  const { on } = useShared(history);
  const badges = { check: '', trust: entries.length || '', policy: policy ? 'on' : '', history: on ? 'on' : '' };
  return (
    <header className="masthead">
      <span className="brand">
        <img src="./icons/icon.svg" alt="" width="28" height="28" />
        Sealcheck
      </span>
      <nav aria-label="Pages">
        {(['check', 'trust', 'policy', 'history'] as const).map((name) => (
          <a key={name} href={PAGES[name]} aria-current={name === page ? 'page' : undefined}>
            {SCREENS[name].name} {badges[name] && <span className="badge">{badges[name]}</span>}
          </a>
        ))}
      </nav>
    </header>
  );
}
