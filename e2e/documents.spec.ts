import { COSTLY_PDFS } from '../test/support/costly.ts';
import { pdfReport } from '../test/support/documents.ts';
import { newKey, sealRun } from '../test/support/seals.ts';
import { expect, hostedTest as test } from './support/app.ts';

const { svg } = await sealRun(newKey());

test.use({ warmsUp: true });

test('shows the page that it has come to, and ends both workers on Cancel', async ({ app, page }) => {
  await app.add({ 'long.pdf': COSTLY_PDFS['many pages that are each drawn']() });
  await expect(page.getByText(/^Page ([2-9]|\d\d+) of 2000 in long\.pdf$/)).toBeVisible();
  await expect(page.getByRole('progressbar', { name: 'Pages read' })).toHaveAttribute('max', '2000');
  await app.button('Cancel').click();
  await expect.poll(() => page.workers().length).toBe(0);
  await app.button('Start over').click();
  await app.add({ 'report.pdf': await pdfReport([{ seals: [{ svg }] }]) });
  await expect(app.check('seal.signature', 'pass')).toBeVisible();
});

test('has loaded all that a seal needs before the first is dropped', async ({ closedApp: app, host }) => {
  const asked: string[] = [];
  host.serve((path, body) => (asked.push(path), body));
  await app.open();
  await expect.poll(() => asked.filter((path) => path.endsWith('.wasm')).length).toBe(2);
  host.serve(() => undefined);
  await app.add({ 'seal.svg': svg });
  await expect(app.check('seal.signature', 'pass')).toBeVisible();
});
