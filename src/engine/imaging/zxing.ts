// zxing-wasm's own `readBarcodes` takes only colour pixels, and would make them grey a second time. This calls the
// function beneath it, which is why the package's version is pinned.
import {
  BINARIZERS,
  TEXT_MODES,
  type ZXingReadResult,
  type ZXingReaderModule,
  type ZXingReaderOptions,
  defaultReaderOptions,
  prepareZXingModule,
} from 'zxing-wasm/reader';
import type { Platform } from '../platform.ts';
import type { Gray } from './gray.ts';
import { tabulate } from './series.ts';

type Effort = Pick<ZXingReaderOptions, 'tryHarder' | 'tryInvert' | 'tryDownscale'>;

/** Emscripten's types are not installed. */
type Zxing = ZXingReaderModule & { HEAPU8: Uint8Array; _malloc(size: number): number; _free(address: number): void };

const OPTIONS: ZXingReaderOptions = {
  ...defaultReaderOptions,
  formats: 'QRCode',
  tryRotate: false,
  binarizer: BINARIZERS.indexOf('LocalAverage'),
  textMode: TEXT_MODES.indexOf('Plain'),
  eanAddOnSymbol: 0,
  characterSet: 0,
};

let ready: Promise<ZXingReaderModule> | undefined;

export function loadZxing(platform: Platform): Promise<ZXingReaderModule> {
  // Given no binary, zxing-wasm would fetch one from a CDN.
  return (ready ??= platform.loadWasm('zxing').then(
    (wasmBinary) => prepareZXingModule({ overrides: { wasmBinary }, fireImmediately: true }),
    (error: unknown) => {
      ready = undefined;
      throw error;
    },
  ));
}

export async function readQrCodes(gray: Gray, effort: Effort, platform: Platform): Promise<ZXingReadResult[]> {
  const zxing = (await loadZxing(platform)) as Zxing;
  const address = zxing._malloc(gray.data.length);
  if (address === 0) throw new RangeError('There is not enough memory to read the picture.');
  try {
    zxing.HEAPU8.set(gray.data, address);
    const results = zxing.readBarcodesFromPixmap(address, gray.width, gray.height, { ...OPTIONS, ...effort });
    const codes = tabulate(results.size(), (index) => results.get(index));
    results.delete();
    return codes.flatMap((code) => (code?.isValid ? [code] : []));
  } finally {
    zxing._free(address);
  }
}
