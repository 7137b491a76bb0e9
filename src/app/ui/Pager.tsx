import type { ReactNode } from 'react';
import { count } from '../../worker/bridge.ts';

interface Props {
  page: number;
  pages: number;
  onChange: (page: number) => void;
}

export function Pager({ page, pages, onChange }: Props): ReactNode {
  if (pages < 2) return null;
  return (
    <div className="buttons small pager">
      <button disabled={page === 0} onClick={() => onChange(page - 1)}>
        Previous
      </button>
      <span role="status">
        Page {count(page + 1)} of {count(pages)}
      </span>
      <button disabled={page === pages - 1} onClick={() => onChange(page + 1)}>
        Next
      </button>
    </div>
  );
}
