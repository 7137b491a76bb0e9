import type { ChangeEvent, ReactNode } from 'react';
import { fromInput } from '../browser/files.ts';
import { PICKERS } from '../browser/pickers.ts';
import { addEvidence } from '../state/evidence.ts';
import { stopScanning } from '../state/scanning.ts';

function take({ currentTarget: input }: ChangeEvent<HTMLInputElement>): void {
  if (!input.files?.length) return;
  stopScanning();
  addEvidence(fromInput(input));
}

export function EvidenceInputs(): ReactNode {
  return (
    <>
      <input id={PICKERS.files} type="file" hidden multiple onChange={take} />
      <input id={PICKERS.folder} type="file" hidden onChange={take} {...{ webkitdirectory: '' }} />
      <input id={PICKERS.photo} type="file" hidden accept="image/*" capture="environment" onChange={take} />
    </>
  );
}
