import type { ReactNode } from 'react';

/** Shows a fingerprint in groups of eight. The gaps are margins, not spaces, so that it copies as one word. */
export function Fingerprint({ value }: { value: string }): ReactNode {
  return (
    <code className="fingerprint">
      {value.match(/.{1,8}/g)?.map((group, index) => (
        <span key={index}>{group}</span>
      ))}
    </code>
  );
}
