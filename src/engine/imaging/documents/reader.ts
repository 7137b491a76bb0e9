import type { EvidenceFile } from '../../intake/file.ts';
import type { PageProgress } from '../../platform.ts';

/** The reading of one document, with all the pictures and documents inside it. */
export interface Reader {
  file: EvidenceFile;
  /** Called before each page or picture, which then has its own time. */
  onNext: (page?: PageProgress) => void;
}
