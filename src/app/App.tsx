import { type ReactNode, Suspense, lazy } from 'react';
import type { NamedBlob } from '../worker/api.ts';
import { SampleSealPage } from './camera/SampleSealPage.tsx';
import { Announcer } from './check/Announcer.tsx';
import { CheckPage } from './check/CheckPage.tsx';
import { DropTarget } from './check/DropTarget.tsx';
import { EvidenceInputs } from './check/EvidenceInputs.tsx';
import { loadPolicy } from './policy/load.ts';
import { Footer } from './pwa/Footer.tsx';
import { MissingFeatures } from './pwa/MissingFeatures.tsx';
import { StorageWarning } from './pwa/StorageWarning.tsx';
import { UpdatePrompt } from './pwa/UpdatePrompt.tsx';
import { addEvidence } from './state/evidence.ts';
import { history } from './state/history.ts';
import { PAGES, type Page, route } from './state/route.ts';
import { stopScanning } from './state/scanning.ts';
import { settings } from './state/settings.ts';
import { useStore } from './state/store.ts';
import { proposeTrust } from './state/trust-proposal.ts';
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
  policy: { name: 'Policy', Screen: PolicyPage, dropLabel: 'Drop to use as your policy', onFiles: loadPolicy },
  history: { name: 'History', Screen: HistoryPage, dropLabel: 'Drop to check', onFiles: checkDropped },
  sample: { name: 'Sample seal', Screen: SampleSealPage, dropLabel: 'Drop to check', onFiles: checkDropped },
};

export function App(): ReactNode {
  const { page } = useStore(route);
  const { Screen, dropLabel, onFiles } = SCREENS[page];
  return (
    <>
      <EvidenceInputs />
      <Header page={page} />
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

function Header({ page }: { page: Page }): ReactNode {
  const { entries, policy } = useStore(settings);
  const { on } = useStore(history);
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
