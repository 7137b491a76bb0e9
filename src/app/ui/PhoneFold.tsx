import { type ReactNode, useState } from 'react';

interface Props {
  label: ReactNode;
  /** Set it to false for content that shows a problem, which is never folded. */
  when?: boolean;
  children: ReactNode;
}

/**
 * Folds its children behind a button on a narrow screen. On a wide one and in print they are always shown.
 * The style sheet decides which, so turning a phone or printing from it needs no script.
 */
export function PhoneFold({ label, when = true, children }: Props): ReactNode {
  const [open, setOpen] = useState(false);
  if (!when) return children;
  return (
    <div className="phone-fold">
      <button aria-expanded={open} onClick={() => setOpen(!open)}>
        {label}
      </button>
      <div>{children}</div>
    </div>
  );
}
