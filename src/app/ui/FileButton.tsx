import { type ReactNode, useRef } from 'react';
import type { NamedBlob } from '../../worker/api.ts';
import { fromInput } from '../browser/files.ts';

interface Props {
  multiple?: boolean;
  onFiles: (files: Promise<NamedBlob[]>) => void;
  children: string;
}

export function FileButton({ multiple = false, onFiles, children }: Props): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  return (
    <>
      <button type="button" onClick={() => input.current?.click()}>
        {children}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        multiple={multiple}
        onChange={({ currentTarget }) => {
          if (currentTarget.files?.length) onFiles(fromInput(currentTarget));
        }}
      />
    </>
  );
}
