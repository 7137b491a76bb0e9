import { unshared } from '../engine/encoding/bytes.ts';
import { type FrameScan, scanFrame } from '../engine/formats/seal/decoder/scan-frame.ts';
import { encodeOpaquePng } from '../engine/imaging/png.ts';
import { appPlatform, keepFrame } from './app-platform.ts';
import { pixelsOf } from './pixels.ts';

export interface ScanView extends Omit<FrameScan, 'readings'> {
  width: number;
  height: number;
  /** The frame in grey, set once one seal's barcode and ring are both read. It is verified like any other picture. */
  picture?: Blob;
}

export async function scan(frame: ImageBitmap): Promise<ScanView> {
  const { width, height } = frame;
  try {
    const pixels = await pixelsOf(frame);
    const { seals, foreignCode, advice } = await scanFrame(pixels, appPlatform);
    const view = { width, height, seals, foreignCode, advice };
    if (!seals.some(({ barcode, ring }) => barcode && ring)) return view;
    const png = encodeOpaquePng(pixels);
    keepFrame(png, pixels);
    return { ...view, picture: new Blob([unshared(png)], { type: 'image/png' }) };
  } finally {
    frame.close();
  }
}
