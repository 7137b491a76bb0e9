// The first pass: zxing-wasm, which finds any QR code that is sharp enough, with or without a border.
import type { ZXingReadResult } from 'zxing-wasm/reader';
import type { Point } from '../../../imaging/gray.ts';
import { fromUnitSquare } from '../../../imaging/perspective.ts';
import { type Pyramid, SMALL_PICTURE } from '../../../imaging/pyramid.ts';
import { tabulate } from '../../../imaging/series.ts';
import { readQrCodes } from '../../../imaging/zxing.ts';
import type { Platform } from '../../../platform.ts';
import { BARCODE_PREFIX } from '../barcode.ts';
import { BARCODE, packBits } from '../geometry.ts';
import { type Pose, mirror } from './pose.ts';
import { transpose } from './qr-grid.ts';
import type { Barcode } from './read-barcode.ts';

export interface QuickPass {
  barcodes: Barcode[];
  foreignCodes: number;
}

const FRAME_HEIGHT = 1080;
/** Above this, the pass starts from half the size. A seal that is then too small for it is found by its border. */
const MAX_WHOLE_PIXELS = 16e6;

/** `thorough` also looks for inverted codes and at smaller sizes. It starts from half the size of a large picture. */
export async function quickPass(pyramid: Pyramid, platform: Platform, thorough: boolean): Promise<QuickPass> {
  const pixels = pyramid[0].data.length;
  const halvings = Number(pixels > MAX_WHOLE_PIXELS) + Number(thorough && pixels > SMALL_PICTURE);
  const gray = pyramid[halvings] ?? pyramid[0];
  // Unless it tries harder, zxing skips more rows the higher a picture is, and would miss a small code on a large page.
  const tryHarder = thorough || gray.height > FRAME_HEIGHT;
  const read = await readQrCodes(gray, { tryHarder, tryInvert: thorough, tryDownscale: thorough }, platform);
  const seals = read.filter(({ text }) => text.startsWith(BARCODE_PREFIX));
  return {
    barcodes: seals.map((code) => toBarcode(code, gray === pyramid[0] ? 1 : 2 ** halvings)),
    foreignCodes: read.length - seals.length,
  };
}

function toBarcode({ text, position, symbol, isMirrored, isInverted }: ZXingReadResult, scale: number): Barcode {
  const { topLeft, topRight, bottomRight, bottomLeft } = position;
  const grown = ({ x, y }: Point): Point => ({ x: x * scale, y: y * scale });
  const map = fromUnitSquare([grown(topLeft), grown(topRight), grown(bottomRight), grown(bottomLeft)]);
  const pose: Pose = {
    plane: (x, y) => map(x / BARCODE.modules + 0.5, y / BARCODE.modules + 0.5),
    inverted: isInverted,
  };
  const isDark = (module: number): boolean => symbol.data[isMirrored ? transpose(module) : module] === 0;
  const modules = symbol.width === BARCODE.modules ? packBits(tabulate(symbol.data.length, isDark)) : undefined;
  return { text, modules, pose: isMirrored ? mirror(pose) : pose };
}
