import type { ReactNode } from 'react';

/** In groups for the eye, with no spaces in the text, so that it copies as one word. */
export function Fingerprint({ value }: { value: string }): ReactNode {
  return (
    <code className="fingerprint">
      {value.match(/.{1,8}/g)?.map((group, index) => (
        <span key={index}>{group}</span>
      ))}
    </code>
  );
}
