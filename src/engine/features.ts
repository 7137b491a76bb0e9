// What Sealcheck needs of a browser or of Node, and what to tell a user who lacks it.
import { PlatformError } from './errors.ts';

interface Feature {
  /** Throws where the feature is missing. */
  probe: () => unknown;
  advice: string;
}

const UPDATE = 'Use Safari 16.4 (iOS 16.4), Chrome 110, Firefox 115 or a later version.';
const EMPTY_WASM_MODULE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);

const FEATURES = {
  webcrypto: {
    probe: () => crypto.subtle.verify.bind(crypto.subtle),
    advice:
      'Most signatures other than seals cannot be checked here: browsers keep their cryptography from pages on ' +
      'plain http. Open Sealcheck at an https address, or on localhost.',
  },
  webassembly: {
    // A content security policy can forbid compiling although `WebAssembly` is there.
    probe: () => new WebAssembly.Module(EMPTY_WASM_MODULE),
    advice:
      'Seals, pictures, documents and very large files cannot be checked here: WebAssembly is turned off. In ' +
      'Lockdown Mode or a similar security setting, make an exception for this site. Or use another browser.',
  },
  canvas: {
    probe: () => new OffscreenCanvas(1, 1),
    advice: `Photos and PDFs cannot be checked here: this browser has no OffscreenCanvas. ${UPDATE}`,
  },
  decompression: {
    probe: () => new DecompressionStream('deflate-raw'),
    advice: `Archives and documents cannot be checked here: this browser has no DecompressionStream. ${UPDATE}`,
  },
} satisfies Record<string, Feature>;

export type FeatureName = keyof typeof FEATURES;

const present = new Set<FeatureName>();

export function hasFeature(name: FeatureName): boolean {
  try {
    if (!present.has(name)) FEATURES[name].probe();
    present.add(name);
    return true;
  } catch {
    return false;
  }
}

/** Call this before using a feature. If the feature is missing, the check ends with advice and no verdict. */
export function requireFeature(name: FeatureName): void {
  if (!hasFeature(name)) throw new PlatformError('unsupported', FEATURES[name].advice);
}

export function missingFeatures(): { name: FeatureName; advice: string }[] {
  const names = Object.keys(FEATURES) as FeatureName[];
  return names.filter((name) => !hasFeature(name)).map((name) => ({ name, advice: FEATURES[name].advice }));
}
