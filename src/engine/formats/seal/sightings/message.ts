// Serialises a `Shown` for sending from the document worker. A message cannot carry files or error classes.
import { CutOffError, MalformedError, UnsupportedError } from '../../../errors.ts';
import type { EvidenceFile } from '../../../intake/file.ts';
import type { Shown } from './shown.ts';

interface SentError {
  malformed: string;
  remedy: string | undefined;
  isCutOff: boolean;
}

export function toMessage(shown: Shown): unknown {
  const sendErrors = (part: object): object =>
    mapValues(part, (value): unknown => {
      if (!(value instanceof MalformedError)) return value;
      const remedy = value instanceof UnsupportedError ? value.remedy : undefined;
      return { malformed: value.message, remedy, isCutOff: value instanceof CutOffError } satisfies SentError;
    });
  return { ...sendErrors(shown), sightings: shown.sightings.map((each) => sendErrors({ ...each, file: undefined })) };
}

export function fromMessage(message: unknown, file: EvidenceFile): Shown {
  const receiveErrors = <T extends object>(part: T): T =>
    mapValues(part, (value) => {
      const { malformed, remedy, isCutOff } = Object(value) as Partial<SentError>;
      if (malformed === undefined) return value;
      return remedy
        ? new UnsupportedError(malformed, remedy)
        : new (isCutOff ? CutOffError : MalformedError)(malformed);
    }) as T;
  const shown = receiveErrors(message as Shown);
  return { ...shown, sightings: shown.sightings.map((each) => ({ ...receiveErrors(each), file })) };
}

function mapValues(object: object, map: (value: unknown) => unknown): object {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));
}
