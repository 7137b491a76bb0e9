// pdf.js skips any part of a page that it cannot read, and reports that only on the console. Every warning marks its
// page as incomplete unless it is known to be harmless, so a new or reworded warning can only make a verdict stricter.

/** The part of a warning that pdf.js wrote, before anything that it quotes from the file. */
const SUBJECT = /^(?:Warning: )?(?:\w+(?:Error|Exception): )?(TT:|Required ".{3,4}" table|Invalid "Length1"|[^:"(]*)/;
/** Font warnings are harmless, since only text is lost. Type 3 fonts are the exception: their glyphs are drawings. */
const ABOUT_FONTS =
  /^(?!.*Type3).*(?:^TT:|font|gly(?:f|ph)|cmap|CFF|charstring|subr|ToUnicode|table|Length1|parameters)/is;
/** Minor errors that every viewer tolerates, and features that paint nothing. */
const HARMLESS = [
  /^(?:Unknown command|Skipping command|Badly formatted number|Name token is longer|Lexer_getName|getHexString)/,
  /^(?:Indexing all PDF objects|Empty, or invalid, \/|Invalid (?:setDash|setLineWidth|LW)|Expected name for)/,
  /^(?:No (?:CMYK )?ICC |ICCBased color space|CMYK fallback|Optional content group not found|Failed to compile Post)/,
  /^(?:JpegImage\.parse - (?:unexpected data|reached the end)|decodeScan - |readDataBlock - |PDFImage - using the)/,
  /^(?:Unimplemented (?:annotation|widget)|parseDestDictionary|Popup annotation|Push buttons|Unknown field name)/,
  /^(?:AnnotationBorderStyle|FreeTextAnnotation|_getAppearance|GlobalImageCache|getPathGenerator|Cannot compile Type3)/,
  /^Empty $|attempting to re-parse the JPEG/,
];

/** Runs a task, and gives the warnings of pdf.js that may mean that something was left out. */
export async function withWarnings<T>(task: () => Promise<T>): Promise<{ value: T; warnings: string[] }> {
  const warnings = new Set<string>();
  const { warn } = console;
  // This patches only the document worker's console, not the host's.
  console.warn = (warning: unknown) => {
    const subject = SUBJECT.exec(String(warning))?.[1] ?? '';
    if (!ABOUT_FONTS.test(subject) && !HARMLESS.some((pattern) => pattern.test(subject))) warnings.add(subject);
  };
  try {
    return { value: await task(), warnings: [...warnings] };
  } finally {
    console.warn = warn;
  }
}
