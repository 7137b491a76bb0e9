import { type FrameScan, scanFrame } from '../engine/formats/seal/reader/scan-frame.ts';
import { browserPlatform } from './platform.ts';

export interface ScanView extends Omit<FrameScan, 'readings'> {
  width: number;
  height: number;
  /** The frame without loss, once both channels of one seal are read in it. It is verified as any picture is. */
  picture?: Blob;
}

const canvas = new OffscreenCanvas(1, 1);
const context = canvas.getContext('2d', { willReadFrequently: true });

export async function scan(frame: ImageBitmap): Promise<ScanView> {
  const { width, height } = frame;
  if (!context) throw new Error('This browser cannot read camera frames.');
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  context.drawImage(frame, 0, 0);
  frame.close();
  const { seals, foreignCode, advice } = await scanFrame(context.getImageData(0, 0, width, height), browserPlatform);
  const complete = seals.some(({ barcode, ring }) => barcode && ring);
  return { width, height, seals, foreignCode, advice, ...(complete && { picture: await canvas.convertToBlob() }) };
}
