import { verdicts } from './in-browser.js';

const inPage = await verdicts().catch(String);
new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }).onmessage = ({ data }) => {
  document.body.innerHTML = '<output></output>';
  document.querySelector('output')!.textContent = `page: ${inPage}, worker: ${data}`;
};
