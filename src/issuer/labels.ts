// The four panels between the barcode's clear zone and the ring. They are for people, and never evidence.
import { BARCODE } from '../engine/formats/seal/geometry.ts';
import type { SealRecord } from '../engine/formats/seal/record.ts';
import { issuerFingerprint } from './sign.ts';
import { CAP_HEIGHT, type Glyph, toGlyphs } from './stroke-font.ts';

const INK = '#14305c';
const TINT = '#e8eef7';

/** A panel is the part of a disc beyond a straight edge. The format allows up to radius 49. */
const PANEL = { edge: BARCODE.modules / 2 + BARCODE.clearZone, radius: 48.6 };
/** In modules: the distance of the capitals' middle from the seal's centre, and their height. */
const CAPTION = { distance: 45.5, height: 1.9 };
const VALUE = { distance: 39.8, height: 3.3, minHeight: 1.8, maxWidth: 45 };
/** The space between glyphs, in the alphabet's units. */
const GAP = { caption: 5, value: 2.5 };

export function drawLabels(record: SealRecord): string {
  const fingerprint = issuerFingerprint(record)
    .slice(0, 16)
    .replace(/.{4}\B/g, '$& ');
  const sealId = record.seal_id.slice(0, 18);
  // If the font lacks a character, show no name: an incomplete name could be mistaken for another run's.
  const run = toGlyphs(record.run_id) ? record.run_id : 'Scan for its name';
  return [
    `<g id="labels" fill="none" stroke="${INK}" stroke-width="1.3" stroke-linecap="round" stroke-linejoin="round">`,
    drawPanel('SEALED RUN', run, 0, -1),
    drawPanel('SEAL ID', sealId, 90, -1),
    drawPanel('DATE (UTC)', record.issued_at.slice(0, 10), 0, 1),
    drawPanel('SIGNING KEY', fingerprint, -90, -1),
    '</g>',
  ].join('\n');
}

/** `side` is -1 for a panel above the barcode and 1 for one below it, before it is turned by `degrees`. */
function drawPanel(caption: string, value: string, degrees: number, side: -1 | 1): string {
  const { edge, radius } = PANEL;
  const half = round(Math.sqrt(radius ** 2 - edge ** 2));
  const outline = `M${side * half} ${side * edge}A${radius} ${radius} 0 0 1 ${-side * half} ${side * edge}z`;
  const ground = `<path d="${outline}" fill="${TINT}" stroke="none"/>`;
  return `<g transform="rotate(${degrees})">${ground}${drawCaption(caption, side)}${drawValue(value, side)}</g>`;
}

/** Along the panel's curved edge. */
function drawCaption(text: string, side: number): string {
  const { distance, height } = CAPTION;
  return drawLine(toGlyphs(text) ?? [], GAP.caption, height, (x) => {
    const degrees = (((-side * x) / distance) * 180) / Math.PI;
    return `rotate(${round(degrees)}) translate(0 ${side * distance})`;
  });
}

/** Along the straight edge. A long text is drawn smaller, and a very long one loses its middle. */
function drawValue(text: string, side: number): string {
  const heightFor = (glyphs: Glyph[]): number =>
    Math.min(VALUE.height, (VALUE.maxWidth * CAP_HEIGHT) / widthOf(glyphs, GAP.value));
  const whole = toGlyphs(text) ?? [];
  let glyphs = whole;
  for (let kept = Math.floor(whole.length / 2); heightFor(glyphs) < VALUE.minHeight; kept--) {
    glyphs = [...whole.slice(0, kept), ...(toGlyphs('…') ?? []), ...whole.slice(-kept)];
  }
  return drawLine(glyphs, GAP.value, heightFor(glyphs), (x) => `translate(${round(x)} ${side * VALUE.distance})`);
}

/** `place` gives the transform for a glyph whose middle lies `x` modules from the middle of the line. */
function drawLine(glyphs: Glyph[], gap: number, height: number, place: (x: number) => string): string {
  const scale = height / CAP_HEIGHT;
  let left = -widthOf(glyphs, gap) / 2;
  const drawn = glyphs.map(({ width, path }) => {
    const middle = (left + width / 2) * scale;
    left += width + gap;
    const transform = `${place(middle)} scale(${round(scale)}) translate(${-width / 2} ${-CAP_HEIGHT / 2})`;
    return path && `<path transform="${transform}" d="${path}"/>`;
  });
  return drawn.join('');
}

function widthOf(glyphs: Glyph[], gap: number): number {
  return glyphs.reduce((sum, { width }) => sum + width + gap, -gap);
}

function round(value: number): number {
  return Math.round(value * 1000) / 1000;
}
