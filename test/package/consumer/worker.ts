import { verdicts } from './in-browser.js';

postMessage(await verdicts().catch(String));
