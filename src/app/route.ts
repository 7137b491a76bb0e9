import { State } from './state.ts';

/** Pages are told by the address's fragment, which needs nothing of the host and works under any path. */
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

export const route = new State({ page: currentPage() });
addEventListener('hashchange', () => route.set({ page: currentPage() }));

export function goTo(page: Page): void {
  if (page !== currentPage()) location.hash = PAGES[page];
}
