// What the document worker does with a job, on any platform.
import type { DocumentReply } from '../../../document-queue.ts';
import { decodeText } from '../../../encoding/text.ts';
import { PlatformError, SealcheckError, asMalformed, messageOf } from '../../../errors.ts';
import type { Reader } from '../../../imaging/documents/reader.ts';
import { hasResvgPanicked } from '../../../imaging/resvg.ts';
import { EvidenceFile } from '../../../intake/file.ts';
import { bytesSource } from '../../../intake/source.ts';
import { lazy } from '../../../lazy.ts';
import type { DocumentJob, Platform } from '../../../platform.ts';
import { toMessage } from './message.ts';
import type { Shown } from './shown.ts';

/** Each reader is loaded when it is first needed. */
const READERS: Record<DocumentJob['kind'], (bytes: Uint8Array, reader: Reader) => Promise<Shown>> = {
  svg: async (bytes, { file }) => (await lazy(import('./read-svg.ts'))).readSvg(decodeText(bytes), file),
  pdf: async (bytes, reader) => (await lazy(import('./read-pdf.ts'))).readPdf(bytes, reader),
  tiff: async (bytes, reader) => (await lazy(import('./read-tiff.ts'))).readTiff(bytes, reader),
  html: async (bytes, reader) => (await lazy(import('./read-html.ts'))).readHtml(decodeText(bytes), reader),
  office: async (_, reader) => (await lazy(import('./read-office.ts'))).readOffice(reader),
};

export async function answerJob(
  { kind, path, bytes }: DocumentJob,
  platform: Omit<Platform, 'readDocument'>,
  reply: (reply: DocumentReply) => void,
): Promise<void> {
  // Nested documents are read in this same worker, so the platform needs no `readDocument`.
  const file = new EvidenceFile(bytesSource(path, bytes), platform as Platform);
  try {
    const shown = await READERS[kind](bytes, { file, onNext: (page) => reply({ type: 'next', page }) }).catch(
      (error: unknown): Shown => ({ sightings: [], problem: asMalformed(error) }),
    );
    reply({ type: 'answer', value: toMessage(shown), isSpent: hasResvgPanicked() });
  } catch (error) {
    const kindOfError = error instanceof SealcheckError && {
      code: error.code,
      isPlatformError: error instanceof PlatformError,
    };
    reply({ type: 'error', message: messageOf(error), ...kindOfError });
  }
}
