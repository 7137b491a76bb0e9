// PDFs as a real program writes them, with embedded fonts: Chromium prints HTML.
import { chromium } from '@playwright/test';
import { LAUNCH_OPTIONS } from '../../e2e/support/chromium.ts';

const WORDS =
  'the assay was repeated on twelve samples and each measurement agrees with its control within two percent'.split(' ');

export async function printToPdf(html: string) {
  const browser = await chromium.launch(LAUNCH_OPTIONS);
  try {
    const page = await browser.newPage();
    await page.setContent(html);
    return await page.pdf({ format: 'A4', margin: { top: '20mm', bottom: '20mm', left: '20mm', right: '20mm' } });
  } finally {
    await browser.close();
  }
}

/** Pages of about 600 words under a heading. `insert` gives HTML that takes the place of a page's last paragraphs. */
export function textPages(count: number, insert: Record<number, string> = {}) {
  const paragraph = (seed: number) =>
    `<p>${Array.from({ length: 100 }, (_, at) => WORDS[(seed + at * at + (at >> 2)) % WORDS.length]).join(' ')}.</p>`;
  const pages = Array.from({ length: count }, (_, index) => {
    const text = Array.from({ length: insert[index + 1] ? 3 : 6 }, (_, at) => paragraph(7 * index + at)).join('');
    return `<section><h2>Section ${index + 1}: Methods</h2><hr>${text}${insert[index + 1] ?? ''}</section>`;
  });
  return `<!doctype html><style>body { font: 10pt serif } section + section { break-before: page }</style>${pages.join('')}`;
}
