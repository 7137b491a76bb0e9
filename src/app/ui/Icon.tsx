import type { ReactNode } from 'react';

const PATHS = {
  tick: 'M5 12.5l4.5 4.5L19 7.5',
  cross: 'M6.5 6.5l11 11M17.5 6.5l-11 11',
  question: 'M8.5 9a3.5 3.5 0 1 1 5.3 3c-1.1.7-1.8 1.3-1.8 2.7M12 18.5v.1',
  bar: 'M6 12h12',
  clock: 'M12 6v6.5l4 2.5',
  half: 'M12 5a7 7 0 0 0 0 14zM15.5 6a7 7 0 0 1 2.5 2.5M19 12v.1M18 15.5a7 7 0 0 1-2.5 2.5',
  info: 'M12 11v7M12 6.5v.1',
  drop: 'M12 3.5v11M7.5 10l4.5 4.5L16.5 10M4 15.5v3a2 2 0 0 0 2 2h12a2 2 0 0 0 2-2v-3',
  camera:
    'M3 8V5a2 2 0 0 1 2-2h3M16 3h3a2 2 0 0 1 2 2v3M21 16v3a2 2 0 0 1-2 2h-3M8 21H5a2 2 0 0 1-2-2v-3M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8',
};

export type IconName = keyof typeof PATHS;

/** Decoration only: the words beside an icon say the same. */
export function Icon({ name }: { name: IconName }): ReactNode {
  return (
    <svg className="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
