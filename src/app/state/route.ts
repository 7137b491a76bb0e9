import { Store } from './store.ts';

/** The URL fragment selects the page. That needs no server configuration, and works under any path. */
export const PAGES = {
  check: '#/',
  trust: '#/trust',
  policy: '#/policy',
  history: '#/history',
  sample: '#/sample-seal',
} as const;
export type Page = keyof typeof PAGES;

function currentPage(): Page {
  return (Object.keys(PAGES) as Page[]).find((page) => PAGES[page] === location.hash) ?? 'check';
}

export const route = new Store({ page: currentPage() });
addEventListener('hashchange', () => route.set({ page: currentPage() }));

export function goTo(page: Page): void {
  if (page !== currentPage()) location.hash = PAGES[page];
}
