import { type FrameScan, scanFrame } from '../engine/formats/seal/decoder/scan-frame.ts';
import { makeCanvas, pixelsOf } from './pixels.ts';
import { appPlatform } from './app-platform.ts';

export interface ScanView extends Omit<FrameScan, 'readings'> {
  width: number;
  height: number;
  /** The frame without loss, once both channels of one seal are read in it. It is verified as any picture is. */
  picture?: Blob;
}

export async function scan(frame: ImageBitmap): Promise<ScanView> {
  const { width, height } = frame;
  try {
    const { seals, foreignCode, advice } = await scanFrame(await pixelsOf(frame), appPlatform);
    const complete = seals.some(({ barcode, ring }) => barcode && ring);
    return { width, height, seals, foreignCode, advice, ...(complete && { picture: await toPng(frame) }) };
  } finally {
    frame.close();
  }
}

/** A camera's frame fits one canvas. */
function toPng(frame: ImageBitmap): Promise<Blob> {
  const canvas = makeCanvas(frame.width, frame.height);
  canvas.getContext('2d', { willReadFrequently: true })?.drawImage(frame, 0, 0);
  return canvas.convertToBlob();
}
