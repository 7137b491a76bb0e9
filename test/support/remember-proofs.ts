// Nearly all Receiz fixtures carry the same Groth16 proof, and verifying it is most of what checking one costs.
// So each distinct proof is verified once, by the real code, and its result is remembered.
import { vi } from 'vitest';
import { boundedCache } from '../../src/engine/crypto/cache.ts';
import type * as Groth16 from '../../src/engine/crypto/groth16.ts';

vi.mock('../../src/engine/crypto/groth16.ts', async (original): Promise<typeof Groth16> => {
  const { groth16Verifier } = await original<typeof Groth16>();
  return {
    groth16Verifier(key) {
      const [verify, cached] = [groth16Verifier(key), boundedCache<boolean>(100)];
      return (...args) => cached(JSON.stringify(args), () => verify(...args));
    },
  };
});
