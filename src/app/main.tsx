import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './App.tsx';
import { fromFiles } from './browser/files.ts';
import { keepReadyOffline } from './pwa/offline.ts';
import { receiveOpenedFiles } from './pwa/opened-files.ts';
import { checkOnEveryChange } from './state/checking.ts';
import { addEvidence } from './state/evidence.ts';
import { watchHistory } from './state/history.ts';
import { warmUp } from './state/samples.ts';
import { watchSettings } from './state/settings.ts';
import './styles/base.css';
import './styles/controls.css';
import './styles/pages.css';
import './styles/result.css';
import './styles/exhibits.css';
import './styles/print.css';

watchSettings();
watchHistory();
checkOnEveryChange();
receiveOpenedFiles((files) => addEvidence(files.then(fromFiles)));
void keepReadyOffline();

createRoot(document.getElementById('root') ?? document.body).render(
  <StrictMode>
    <App />
  </StrictMode>,
);

// After the first frame, so that it does not compete with the first screen.
requestAnimationFrame(() => setTimeout(() => void warmUp()));
