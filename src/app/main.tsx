import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './App.tsx';
import { checkOnEveryChange } from './check/checking.ts';
import { fromFiles } from './check/collect.ts';
import { addEvidence } from './check/evidence.ts';
import { warmUp } from './check/samples.ts';
import { watchHistory } from './history/history.ts';
import { keepReadyOffline } from './pwa/offline.ts';
import { receiveOpenedFiles } from './pwa/opened-files.ts';
import { watchChoices } from './storage/choices.ts';
import './styles/base.css';
import './styles/controls.css';
import './styles/pages.css';
import './styles/result.css';
import './styles/exhibits.css';
import './styles/print.css';

watchChoices();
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
