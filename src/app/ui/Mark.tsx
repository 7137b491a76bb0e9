import type { ReactNode } from 'react';
import { Icon, type IconName } from './Icon.tsx';

/** `good` is for a passed check. It is green only inside a VERIFIED report. */
export type Tone = 'good' | 'bad' | 'unsure' | 'plain';

export interface Marking {
  icon: IconName;
  tone: Tone;
  word: string;
}

/** An icon with a label. With `quiet`, only screen readers get the label. */
export function Mark({ icon, tone, word, quiet = false }: Marking & { quiet?: boolean }): ReactNode {
  return (
    <span className={`mark ${tone}`}>
      <Icon name={icon} />
      <span className={quiet ? 'visually-hidden' : undefined}>{word}</span>
    </span>
  );
}
