import type { EvidenceFile } from '../../intake/file.ts';
import type { PageProgress } from '../../platform.ts';

/** The context for reading one document, shared with all the pictures and documents inside it. */
export interface Reader {
  file: EvidenceFile;
  /** Called before each page or picture, which then gets its own deadline. */
  onNext: (page?: PageProgress) => void;
}
