// Decides from a page's operator list whether it is ordinary text, which is many times quicker than drawing it. Any
// operator that is not known here, such as a picture, a pattern or a shading, means that the page must be drawn.
import type { PDFPageProxy } from 'pdfjs-dist';
import { IDENTITY, type Matrix, multiply } from '../matrix.ts';
import { InkMap, type Outline, measureOutline } from './ink-map.ts';
import { OPS } from './pdfjs.ts';

export interface OperatorList {
  fnArray: number[];
  argsArray: unknown[];
}

interface Font {
  loadedName?: string;
  fontMatrix?: Matrix;
  isType3Font?: boolean;
  vertical?: boolean;
  missingFile?: boolean;
}

interface Glyph {
  fontChar: string;
  width: number;
  isInFont: boolean;
  isSpace: boolean;
  accent: unknown;
}

/** A seal's ring takes more corners than this, and its barcode many more. A letter takes far fewer. */
const MAX_CORNERS = 400;
/** Stands in for a glyph of a font that the PDF does not hold. */
const ANY_LETTER: Outline = { box: { left: 0, top: 0, right: 0.5, bottom: 0.7 }, ink: 0.08, corners: 20 };
/** The text rendering modes "fill" and "invisible". */
const PLAIN_TEXT_MODES = [0, 3];

/** The operators that paint nothing and move no text. */
const INERT = new Set(
  (
    `dependency setFillRGBColor setStrokeRGBColor setFillTransparent setStrokeTransparent setLineWidth setLineCap
    setLineJoin setMiterLimit setRenderingIntent setFlatness clip eoClip endText markPoint markPointProps beginCompat
    endCompat beginMarkedContent beginMarkedContentProps endMarkedContent`.split(/\s+/) as (keyof typeof OPS)[]
  ).map((name) => OPS[name]),
);
const INERT_SETTINGS = new Set(['LW', 'LC', 'LJ', 'ML', 'RI', 'FL', 'CA', 'ca', 'BM']);

const outlinesByFont = new WeakMap<Font, Map<string, Outline | undefined>>();

/** Whether a page holds only a few lines, and text that is nowhere as dense as a barcode. */
export function isOrdinaryText({ fnArray, argsArray }: OperatorList, page: PDFPageProxy, scale: number): boolean {
  const ink = new InkMap();
  const matrix = page.getViewport({ scale }).transform as unknown as Matrix;
  const spacing = { size: 0, leading: 0, letter: 0, word: 0, stretch: 1, rise: 0 };
  let state = { ...spacing, font: {} as Font, matrix, line: IDENTITY, advance: 0 };
  const saved: (typeof state)[] = [];
  let corners = 0;

  function startLine(line: Matrix): void {
    state.line = line;
    state.advance = 0;
  }
  const moveLine = (x: number, y: number): void => startLine(multiply(state.line, [1, 0, 0, 1, x, y]));

  function outlineOf(font: Font, { fontChar, isInFont }: Glyph): Outline | undefined {
    if (font.missingFile || !isInFont) return ANY_LETTER;
    let outlines = outlinesByFont.get(font);
    if (!outlines) outlinesByFont.set(font, (outlines = new Map<string, Outline | undefined>()));
    const id = outlines.has(fontChar) ? undefined : `${font.loadedName ?? ''}_path_${fontChar}`;
    if (id && page.commonObjs.has(id))
      outlines.set(fontChar, measureOutline((page.commonObjs.get(id) as { path: ArrayLike<number> }).path));
    return outlines.get(fontChar);
  }

  function show(glyphs: (Glyph | number)[]): boolean {
    const { font, size, letter, word, stretch, rise } = state;
    if (font.isType3Font || font.vertical || size < 0) return false;
    const line = multiply(state.matrix, state.line);
    for (const glyph of glyphs) {
      if (typeof glyph === 'number') {
        state.advance -= (glyph * size * stretch) / 1000;
        continue;
      }
      const outline = glyph.accent ? undefined : outlineOf(font, glyph);
      if (!outline || outline.corners > MAX_CORNERS) return false;
      if (!ink.add(outline, multiply(line, [size * stretch, 0, 0, size, state.advance, rise]))) return false;
      const width = glyph.width * size * (font.fontMatrix?.[0] ?? 0.001);
      state.advance += (width + letter + (glyph.isSpace ? word : 0)) * stretch;
    }
    return true;
  }

  /** A handler for each operator. It returns false if the page must be drawn. */
  const steps: Record<number, ((...args: never[]) => unknown) | undefined> = {
    [OPS.save]: () => saved.push({ ...state }),
    [OPS.restore]: () => (state = saved.pop() ?? state),
    [OPS.transform]: (...by: Matrix) => (state.matrix = multiply(state.matrix, by)),
    [OPS.paintFormXObjectBegin]: (by: Matrix | null) => {
      saved.push({ ...state });
      state.matrix = multiply(state.matrix, by ?? IDENTITY);
    },
    [OPS.paintFormXObjectEnd]: () => (state = saved.pop() ?? state),
    [OPS.setGState]: (settings: [string, unknown][]) =>
      settings.every(([key, value]) => INERT_SETTINGS.has(key) || !value),
    [OPS.setDash]: (dashes: number[]) => (corners += dashes.length) <= MAX_CORNERS,
    [OPS.constructPath]: (_: number, [path]: [ArrayLike<number> | null]) =>
      (corners += measureOutline(path ?? [])?.corners ?? Infinity) <= MAX_CORNERS,
    [OPS.beginText]: () => startLine(IDENTITY),
    [OPS.setTextMatrix]: (line: Matrix) => startLine([...line]),
    [OPS.moveText]: moveLine,
    [OPS.setLeadingMoveText]: (x: number, y: number) => moveLine(x, -(state.leading = -y)),
    [OPS.nextLine]: () => moveLine(0, -state.leading),
    [OPS.setLeading]: (leading: number) => (state.leading = leading),
    [OPS.setCharSpacing]: (letter: number) => (state.letter = letter),
    [OPS.setWordSpacing]: (word: number) => (state.word = word),
    [OPS.setHScale]: (percent: number) => (state.stretch = percent / 100),
    [OPS.setTextRise]: (rise: number) => (state.rise = rise),
    [OPS.setTextRenderingMode]: (mode: number) => PLAIN_TEXT_MODES.includes(mode),
    // For a font that cannot be read, pdf.js stores an error message instead, and the font's text has no glyphs.
    [OPS.setFont]: (id: string, size: number) =>
      Object.assign(state, { font: Object(page.commonObjs.get(id)) as Font, size }),
    [OPS.showText]: show,
  };
  return fnArray.every((step, index) => {
    const follow = steps[step];
    return follow ? follow(...((argsArray[index] ?? []) as never[])) !== false : INERT.has(step);
  });
}
