import { SealcheckError } from './errors.ts';

const MIB = 1024 * 1024;

/**
 * Each resource limit, with the words that name it in an error message. docs/reference/limits.md lists them for users.
 */
const LIMITS = {
  archiveEntries: [500_000, 'entries in archives'],
  archiveNesting: [5, 'archives inside one another'],
  // Deflate cannot compress beyond 1,032 to 1, so only overlapping, nested or sparse entries and Zstandard get past
  // this.
  archiveExpansion: [1_100, 'unpacked bytes for each byte supplied'],
  zstdWindow: [128 * MIB, 'bytes in a Zstandard window'],
  zstdWork: [100_000, 'bytes of Zstandard windows for each byte supplied'],
  wholeFileBytes: [512 * MIB, 'bytes for a file that must be read whole'],
  pictureMegapixels: [120, 'megapixels in a picture'],
  pictureBorders: [512, 'circles like a seal’s border in a picture'],
  svgElements: [500_000, 'elements in an SVG'],
  pdfPages: [2_000, 'pages in a document'],
  tiffValues: [5_000_000, 'tags and values in a TIFF'],
  pageSeconds: [25, 'seconds for one page or picture of a document'],
  documentSeconds: [25, 'seconds for a document, or for each MiB of a larger one'],
  documentMegabytes: [1_700, 'MB of memory for a document'],
  officeElements: [3_000_000, 'elements in one part of an Office document'],
  documentNesting: [5, 'pictures or frames inside one another'],
  documentPictures: [5_000, 'pictures in one document'],
  ancestors: [1_000, 'earlier seals in the metadata of an SVG'],
  cborDepth: [128, 'levels of CBOR nesting'],
  cborItems: [1_000_000, 'items in one CBOR message'],
  certificates: [100, 'certificates in one message'],
  chainLength: [16, 'links in a chain'],
  nameComparisons: [100_000, 'comparisons of its names with an authority’s constraints'],
  signers: [100, 'signatures or receipts in one message'],
  sigstoreBundles: [10_000, 'Sigstore bundles in one file'],
  sigstoreSubjects: [100_000, 'subjects in the Sigstore bundles of one file'],
  pairings: [100_000, 'ways to pair signatures with payloads'],
  lineBytes: [16 * MIB, 'bytes in one line of a log'],
  jsonDepth: [256, 'levels of JSON nesting'],
  xmlDepth: [256, 'levels of XML nesting'],
} as const;

export type Limit = keyof typeof LIMITS;

export function limitOf(limit: Limit): number {
  return LIMITS[limit][0];
}

/** Throws a `SealcheckError` if `amount` exceeds the limit. `subject` names the file. */
export function enforce(limit: Limit, amount: number, subject: string): void {
  if (amount > limitOf(limit)) throw limitError(limit, subject);
}

export function limitError(limit: Limit, subject: string): SealcheckError {
  return new SealcheckError('limit', limitMessage(limit, subject));
}

class PartPastLimit extends SealcheckError {}

/** Like `enforce`, for a parser that does not know which file it is reading. `inFile` adds the path to the error. */
export function enforceOnPart(limit: Limit, amount: number, part: string): void {
  if (amount > limitOf(limit)) throw new PartPastLimit('limit', limitMessage(limit, part));
}

/** Runs a task on one file, and prefixes the file's path to any error from `enforceOnPart`. */
export async function inFile<T>(path: string, task: () => Promise<T> | T): Promise<T> {
  try {
    return await task();
  } catch (error) {
    throw error instanceof PartPastLimit ? new SealcheckError('limit', `${path}: ${error.message}`) : error;
  }
}

export function isPastLimit(error: unknown): error is SealcheckError {
  return error instanceof SealcheckError && error.code === 'limit';
}

function limitMessage(limit: Limit, subject: string): string {
  const [most, what] = LIMITS[limit];
  return `${subject} is past the limit of ${most.toLocaleString('en')} ${what}.`;
}
