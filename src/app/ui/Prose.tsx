import type { ReactNode } from 'react';

/** `2026-01-31`, `2026-01-31 09:15:00 UTC` or `2026-01-31T09:15:00Z`. */
const DATE = /(\b\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d:\d\d(?: UTC|Z)?)?)/;

/** Shows text as it is, and keeps each date in it on one line. */
export function Prose({ text }: { text: string }): ReactNode {
  // Splitting on a captured group puts the dates at the odd indexes.
  return text.split(DATE).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <span key={index} className="date">
        {part}
      </span>
    ),
  );
}
