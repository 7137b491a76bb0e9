// The order matters. With its parser loaded first, pdf.js runs it on this thread and starts no worker of its own.
import { restoreNativeMethods } from './pdfjs-setup.ts';
import 'pdfjs-dist/legacy/build/pdf.worker.mjs';

export { OPS, VerbosityLevel, getDocument } from 'pdfjs-dist/legacy/build/pdf.mjs';

restoreNativeMethods();
