import { equalBytes } from '../engine/encoding/bytes.ts';
import type { Pixels, Platform } from '../engine/platform.ts';
import { browserPlatform } from './platform.ts';

/** The app's two workers start from the same entry, so that they share their code. */
const platform = browserPlatform(() => Promise.resolve(location.href));

let keptFrame: { png: Uint8Array; pixels: Pixels } | undefined;

/** Remembers a camera frame's pixels, so that its PNG need not be decoded when it comes back to be verified. */
export function keepFrame(png: Uint8Array, pixels: Pixels): void {
  keptFrame = { png, pixels };
}

export const appPlatform: Platform = {
  ...platform,
  decodePicture(picture) {
    const frame = keptFrame;
    if (!frame || picture instanceof Blob || !equalBytes(picture, frame.png)) return platform.decodePicture(picture);
    keptFrame = undefined;
    return Promise.resolve(frame.pixels);
  },
};
