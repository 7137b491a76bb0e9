import type { ReactNode } from 'react';

interface Props {
  tone?: 'plain' | 'warning';
  /** A stable name for tests. */
  code?: string;
  children: ReactNode;
}

export function Notice({ tone = 'plain', code, children }: Props): ReactNode {
  return (
    <div className={`notice ${tone}`} role={tone === 'warning' ? 'alert' : 'status'} data-notice={code}>
      {children}
    </div>
  );
}
