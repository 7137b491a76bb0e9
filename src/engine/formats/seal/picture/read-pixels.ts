import { prepareZXingModule, readBarcodes } from 'zxing-wasm/reader';
import { type Gray, type Point, hasTransparency, sample, toGray } from '../../../picture/gray.ts';
import { fromUnitSquare } from '../../../picture/perspective.ts';
import type { Pixels, Platform } from '../../../platform.ts';
import { BARCODE_PREFIX } from '../barcode.ts';
import { BARCODE, BORDER, RING, packBits, ringPoint } from '../geometry.ts';
import { decodeRing } from '../ring.ts';
import type { Reading } from './reading.ts';

export interface PixelReadings {
  readings: Reading[];
  /** How many QR codes were read that are not seals. */
  foreignCodes: number;
  /** The border circle of each reading, as a polygon. */
  outlines: Point[][];
}

let ready: Promise<unknown> | undefined;

export async function readPixels(pixels: Pixels, platform: Platform): Promise<PixelReadings> {
  // Given no binary, zxing-wasm would fetch one from a CDN.
  ready ??= platform
    .loadWasm('zxing')
    .then((wasmBinary) => prepareZXingModule({ overrides: { wasmBinary }, fireImmediately: true }));
  await ready;
  const onWhite = await readGray(toGray(pixels, 255));
  return onWhite.readings.length === 0 && hasTransparency(pixels) ? readGray(toGray(pixels, 0)) : onWhite;
}

async function readGray(gray: Gray): Promise<PixelReadings> {
  const data = new Uint8ClampedArray(gray.data.length * 4);
  const words = new Uint32Array(data.buffer);
  for (let at = 0; at < words.length; at++) words[at] = (gray.data[at] ?? 0) * 0x01010101;
  const codes = await readBarcodes({ ...gray, data, colorSpace: 'srgb' }, { formats: ['QRCode'], textMode: 'Plain' });
  const seals = codes.filter(({ text }) => text.startsWith(BARCODE_PREFIX));
  const outlines: Point[][] = [];
  const readings = seals.map(({ text, position, isMirrored, isInverted }): Reading => {
    const { topLeft, topRight, bottomRight, bottomLeft } = position;
    const map = fromUnitSquare(
      isMirrored ? [topLeft, bottomLeft, bottomRight, topRight] : [topLeft, topRight, bottomRight, bottomLeft],
    );
    const radius = BORDER.outer / BARCODE.modules;
    const angles = Array.from({ length: 48 }, (_, step) => (step * Math.PI) / 24);
    outlines.push(angles.map((angle) => map(0.5 + radius * Math.cos(angle), 0.5 + radius * Math.sin(angle))));
    const darkness = ({ x, y }: Point): number => {
      const value = sample(gray, map(x / BARCODE.modules + 0.5, y / BARCODE.modules + 0.5));
      return isInverted ? value : 255 - value;
    };
    const half = (BARCODE.modules - 1) / 2;
    const modules = Array.from({ length: BARCODE.modules ** 2 }, (_, index) =>
      darkness({ x: (index % BARCODE.modules) - half, y: Math.floor(index / BARCODE.modules) - half }),
    );
    const mean = modules.reduce((sum, value) => sum + value, 0) / modules.length;
    const cells = Array.from({ length: RING.cells }, (_, cell) => darkness(ringPoint(cell, 0.5, 0.5)));
    const bits = packBits(cells.map((value) => value > mean));
    return {
      barcode: text,
      ring: decodeRing(bits),
      cells: bits,
      modules: packBits(modules.map((value) => value > mean)),
    };
  });
  return { readings, outlines, foreignCodes: codes.length - seals.length };
}
