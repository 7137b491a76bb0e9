// The worker's entry holds no code of its own. If it did, lazy chunks would import it, and WebKit runs an imported
// entry a second time, with a second listener and a second state.
if (self.name === 'sealcheck-documents') import('./document-worker.ts').catch(reportError);
else import('./listen.ts').catch(reportError);
